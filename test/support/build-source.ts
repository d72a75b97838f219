import * as swc from '@swc/core';
import { transformSync } from 'esbuild';
import { compileFunction } from 'node:vm';
import ts from 'typescript';

const IMPORTS = `
  import { Child, Composer, DeadEnd, Done, Event, Flow, From, Goto, GotoPoint, IsStateOf, Machine, PlugWith, Stage, State, Stepwise, Switch, Tbd, Wizard, Workflow } from 'stemflow';
  import { delay, inject, injectable } from 'tsyringe';
`;

/** Builds a module as tsx and Vitest do, with no type metadata, and gives its exports. */
export function buildWithEsbuild(source: string, { minify = false, ...compilerOptions } = {}) {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true, ...compilerOptions } };
  return load(
    transformSync(IMPORTS + source, { loader: 'ts', format: 'cjs', target: 'es2022', minify, tsconfigRaw }).code,
  );
}

/** Builds a module with TypeScript, with type metadata, and gives its exports. */
export function buildWithTypeScript(source: string, options = {}) {
  const defaults = { module: 'commonjs', target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true };
  const compilerOptions = ts.convertCompilerOptionsFromJson({ ...defaults, ...options }, '.').options;
  return load(ts.transpileModule(IMPORTS + source, { compilerOptions }).outputText);
}

function buildWithSwc(source: string, decoratorVersion) {
  const jsc = { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform: { decoratorVersion } };
  return load(swc.transformSync(IMPORTS + source, { swcrc: false, jsc, module: { type: 'commonjs' } } as any).code);
}

const STANDARD = { experimentalDecorators: false, emitDecoratorMetadata: false };

/** Each builds a module with standard decorators, and gives its exports. */
export const STANDARD_BUILDS: Record<string, (source: string) => any> = {
  TypeScript: (source) => buildWithTypeScript(source, STANDARD),
  'TypeScript for ES2020': (source) => buildWithTypeScript(source, { ...STANDARD, target: 'es2020' }),
  esbuild: (source) => buildWithEsbuild(source, STANDARD),
  'SWC 2022-03': (source) => buildWithSwc(source, '2022-03'),
  'SWC 2023-11': (source) => buildWithSwc(source, '2023-11'),
};

function load(code: string) {
  const module = { exports: {} as any };
  compileFunction(code, ['require', 'module', 'exports'])(require, module, module.exports);
  return module.exports;
}
