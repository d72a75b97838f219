import { expect } from 'chai';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from './run-command';
import { TSC } from './working-tree';

const FILES = {
  'bell.ts': `export class Bell { ring() { return 'ding'; } }`,
  'door.ts': `import { Event, Machine, State, Workflow } from 'stemflow';
import { Bell } from './bell.js';

@Machine({ id: 'door', initial: 'closed' })
export class Door extends Workflow {
  constructor(private readonly bell: Bell) { super(); }
  @State() closed!: State;
  @State({ type: 'final', entry: 'greet' }) open!: State;
  @Event({ from: 'closed', to: 'open' }) push!: Event;
  greet() { return { heard: this.bell.ring() }; }
}`,
};

/** The project has no TypeScript of its own, and no optional package. */
export function checkCommand(
  directory: string,
  type: 'commonjs' | 'module',
  stemflow = (...args: string[]) => runCommand(directory, join(directory, '../node_modules/.bin/stemflow'), args),
): void {
  const manifest = join(directory, 'package.json');
  writeFileSync(
    manifest,
    JSON.stringify({ ...(existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8'))), type }),
  );
  for (const [name, source] of Object.entries(FILES)) writeFileSync(join(directory, name), source);
  writeFileSync(join(directory, 'bad.ts'), FILES['door.ts'].replace("to: 'open'", "to: 'opem'"));

  expect(stemflow('check', '--strict', 'door.ts')).to.equal('No problems in 1 workflow.\n');
  expect(() => stemflow('check', 'bad.ts')).to.throw(/exit code 1[^]*bad\.ts:9:28: error: .*Did you mean 'open'/);
  expect(stemflow('diagram', 'door.ts')).to.include('push');
  expect(stemflow('run', 'door.ts', 'push', '--show-context')).to.include('"context":{"heard":"ding"}');
}

export function checkEntryTypes(directory: string): void {
  const source = `import { toDot } from 'stemflow/diagram';
    import { testRunner, type TestRunner } from 'stemflow/testing';
    export const open: (options: { workflows: [] }) => Promise<TestRunner> = testRunner;
    export const dot: string = toDot({ id: 'a', profile: 'flow', route: ['tbd', 'later'] });`;
  writeFileSync(join(directory, 'main.ts'), source);
  for (const resolution of [
    { module: 'nodenext' },
    { module: 'commonjs', moduleResolution: 'node10', ignoreDeprecations: '6.0' },
  ]) {
    writeFileSync(
      join(directory, 'tsconfig.json'),
      JSON.stringify({ compilerOptions: { target: 'es2022', strict: true, ...resolution } }),
    );
    runCommand(directory, process.execPath, [TSC]);
  }
  runCommand(directory, process.execPath, ['main.js']);
}
