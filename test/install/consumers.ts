import { checkBrowser, checkOneCopy, checkServerBundle } from './bundles';
import { checkCommand, checkEntryTypes } from './command';
import { checkConsole } from './console';
import { checkModels } from './models';
import { checkExample, COMPILER_OPTIONS, TOOLS } from './readme-example';
import { checkSpecFiles } from './spec-files';
import { checkSchemas } from './schemas';
import { checkSqlite } from './sqlite';
import {
  checkDurableExample,
  checkInitSettings,
  checkStandardBundles,
  checkStandardLimits,
} from './standard-decorators';
import { checkTestFrameworks } from './test-frameworks';
import { checkManager, checkNodeVersion, checkNoInstallScript, MANAGERS, NODE_VERSIONS } from './toolchains';

export interface Consumer {
  name: string;
  /** A program without which the check is skipped. */
  needs?: string;
  /** Uses the package from an empty directory inside the project, and throws if that goes wrong. */
  check(directory: string): void | Promise<void>;
}

const example = (tool: keyof typeof TOOLS, type: 'commonjs' | 'module'): Consumer => ({
  name: `runs the README's example in memory under ${tool} as ${type === 'module' ? 'an ES module' : 'CommonJS'}`,
  check: (at) => checkExample(at, tool, type),
});

/** These show that the package arrived whole, so they run for every way to install it. */
export const CONSUMERS: readonly Consumer[] = [
  example('tsc', 'commonjs'),
  { name: 'uses the stemflow command on a CommonJS .ts file', check: (at) => checkCommand(at, 'commonjs') },
];

/** These depend only on the package's files, which are the same however it was installed. */
export const TARBALL_CONSUMERS: readonly Consumer[] = [
  example('tsc', 'module'),
  { name: 'runs in Chromium after a Vite build, within its size', check: checkBrowser },
  { name: "runs in a server's bundle that is an ES module, with no banner", check: checkServerBundle },
  { name: 'gets one copy from require and import', check: checkOneCopy },
  { name: "runs the README's example in memory with the standard decorators of tsc --init", check: checkInitSettings },
  { name: "runs the README's durable example with those settings", check: checkDurableExample },
  { name: 'keeps standard decorators working in bundles', check: checkStandardBundles },
  { name: 'meets the documented limits of standard decorators, and gets round them', check: checkStandardLimits },
  example('ts-node', 'commonjs'),
  example('tsx', 'commonjs'),
  example('tsx', 'module'),
  example('esbuild with minification', 'commonjs'),
  example('esbuild with minification', 'module'),
  { name: 'uses the stemflow command on a .ts file that is an ES module', check: (at) => checkCommand(at, 'module') },
  {
    name: 'finds the types of stemflow/diagram and stemflow/testing with old and new module resolution',
    check: checkEntryTypes,
  },
  {
    name: 'is told to install libsql, and then keeps an execution with stemflow/sqlite',
    check: (at) => checkSqlite(at, COMPILER_OPTIONS),
  },
  { name: 'asks a model what it can do, and keeps it current with an actor', check: checkModels },
  { name: 'serves the page of stemflow/console, of which stemflow alone loads nothing', check: checkConsole },
  { name: 'reads nested specs and short forms, and calls a flow with a timeout', check: checkSpecFiles },
  { name: 'checks payloads with zod, valibot and arktype, and loads no class-validator', check: checkSchemas },
  { name: 'uses runners and the manual clock under the fake timers of Jest and Vitest', check: checkTestFrameworks },
  { name: 'gets no package with an install script', check: checkNoInstallScript },
  ...(Object.keys(MANAGERS) as (keyof typeof MANAGERS)[]).map((name) => ({
    name: `can follow the README's install lines with ${name}`,
    check: (at: string) => checkManager(at, name),
  })),
  ...NODE_VERSIONS.map((version) => ({
    name: `runs the README's example and the command on Node ${version}`,
    check: (at: string) => checkNodeVersion(at, version),
    needs: 'micromamba',
  })),
];
