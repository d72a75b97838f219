import { expect } from 'chai';
import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { transpileModule } from 'typescript';
import { fencesOf } from '../docs/code-blocks';
import { checkCommand } from './command';
import { install } from './project-copy';
import { COMPILER_OPTIONS, IN_MEMORY } from './readme-example';
import { runCommand } from './run-command';

/** `command` is what the README calls it. `node` and `bin` come before Node's arguments, and before a package's command. */
export const MANAGERS = {
  pnpm: { from: 'pnpm@12', command: 'pnpm', node: ['exec', 'node'], bin: ['exec'] },
  'Yarn 1': { from: 'yarn@1', command: 'yarn', node: ['--silent', 'node'], bin: ['--silent', 'run'] },
  "Yarn 4 and Plug'n'Play": { from: '@yarnpkg/cli-dist@4', command: 'yarn', node: ['node'], bin: ['run'] },
};

/** The first is the oldest that package.json promises. */
export const NODE_VERSIONS = [require('../../package.json').engines.node.replace('>=', ''), '22', '24'];

type Run = (...args: string[]) => string;

const OPTIONAL_PEERS = `const { Runner } = require('stemflow');
const { SqliteStore } = require('stemflow/sqlite');
const asStemflow = require('node:module').createRequire(require.resolve('stemflow'));
const door = require('./door.json');
Runner.open({ store: new SqliteStore('doors.db'), workflows: [door] }).then(async (runner) => {
  const { runtime } = await runner.execution(door, { tenantId: 'home' }).start();
  console.log(runtime.currentState, typeof asStemflow('pg').Pool, typeof asStemflow('bullmq').Queue);
  await runner.close();
});`;

/** What the command does by other means on each version of Node. */
const MODULES = {
  'later.mts': 'export enum Id { Door = "door" }\nawait null;',
  'spec.cts': `export = { profile: 'fsm', initialState: 'shut', states: { shut: {} } };`,
  'modules.mts': `import { Step } from 'stemflow'; import rest from './spec.cjs';
    const { Id } = await import('./later.mjs');
    export { Step };
    export default { id: Id.Door + ' ' + import.meta.resolve('tsyringe').split('/').at(-1), ...rest };`,
};

export function checkNoInstallScript(consumer: string): void {
  const project = dirname(consumer);
  // The lock file also has the optional packages of other platforms. npm builds a binding.gyp without being asked.
  const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
  const hasScript = (path: string) => packages[path].hasInstallScript || existsSync(join(project, path, 'binding.gyp'));
  expect(packages).to.include.keys('node_modules/stemflow', 'node_modules/typescript', 'node_modules/tsyringe');
  expect(Object.keys(packages).filter(hasScript)).to.eql([]);
}

export function checkNodeVersion(consumer: string, version: string): void {
  const prefix = join(mkdtempSync(join(consumer, '../../tool-')), 'node');
  const from = ['--override-channels', '--channel', 'conda-forge', `nodejs=${version}`];
  runCommand(consumer, 'micromamba', ['create', '--yes', '--quiet', '--prefix', prefix, ...from]);
  const executable = join(prefix, 'bin/node');
  const node: Run = (...args) => runCommand(consumer, executable, args);
  expect(node('--version')).to.include(`v${version}`);
  checkUse(consumer, node, (...args) => node(join(consumer, '../node_modules/.bin/stemflow'), ...args));
}

/** Starts from an empty project of its own, and runs the lines of the README's Install section. */
export function checkManager(consumer: string, name: keyof typeof MANAGERS): void {
  const { from, command, node, bin } = MANAGERS[name];
  const executable = installTool(consumer, from, command);
  const directory = mkdtempSync(join(consumer, '../../project-'));
  const registry = runCommand(directory, 'npm', ['config', 'get', 'registry']).trim();
  const env = {
    ...process.env,
    [from === 'yarn@1' ? 'YARN_REGISTRY' : 'YARN_NPM_REGISTRY_SERVER']: registry,
    YARN_ENABLE_TELEMETRY: '0',
    // Yarn 1 would take an earlier tarball of this version from its cache.
    ...(from === 'yarn@1' && { YARN_CACHE_FOLDER: `${directory}-cache`, YARN_DISABLE_SELF_UPDATE_CHECK: 'true' }),
  };
  const manager: Run = (...args) => runCommand(directory, executable, args, undefined, env);
  const stemflow: Run = (...args) => manager(...bin, 'stemflow', ...args);

  const project = dirname(consumer);
  const tarball = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8')).dependencies.stemflow.slice(
    'file:'.length,
  );
  cpSync(join(project, tarball), join(directory, basename(tarball)));
  writeFileSync(join(directory, 'package.json'), JSON.stringify({ private: true }));
  const [first = [], ...more] = linesOf(command);
  manager(...first);
  expect(existsSync(join(directory, '.pnp.cjs'))).to.equal(name.includes('Plug'));
  checkUse(directory, (...args) => manager(...node, ...args), stemflow);

  manager(...(more[0] ?? ['add', 'pg', 'bullmq']), 'libsql', '@viz-js/viz');
  const door = { id: 'door', profile: 'fsm', initialState: 'shut', states: { shut: {} } };
  writeFileSync(join(directory, 'door.json'), JSON.stringify(door));
  writeFileSync(join(directory, 'peers.cjs'), OPTIONAL_PEERS);
  expect(manager(...node, 'peers.cjs')).to.equal('shut function function\n');
  expect(stemflow('diagram', 'door.json', '--format', 'svg')).to.include('<svg');
}

/** The arguments of each line in the README that calls this command. */
function linesOf(command: string): string[][] {
  return fencesOf('README.md')
    .flatMap(({ label, body }) => (label === 'sh' ? body.split('\n') : []))
    .filter((line) => line.startsWith(`${command} `))
    .map((line) => line.split(/ +/).slice(1));
}

/** Outside the project, which must not see it. */
function installTool(consumer: string, from: string, command: string): string {
  const directory = mkdtempSync(join(consumer, '../../tool-'));
  writeFileSync(join(directory, 'package.json'), JSON.stringify({ private: true }));
  install(directory, from);
  return join(directory, 'node_modules/.bin', command);
}

function checkUse(directory: string, node: Run, stemflow: Run): void {
  for (const [file, module] of Object.entries({ 'main.cjs': 'commonjs', 'main.mjs': 'esnext' })) {
    const compilerOptions = { ...COMPILER_OPTIONS, module } as object;
    writeFileSync(join(directory, file), transpileModule(IN_MEMORY.code, { compilerOptions }).outputText);
    expect(node(file)).to.equal(IN_MEMORY.output);
  }
  for (const type of ['commonjs', 'module'] as const) checkCommand(directory, type, stemflow);
  for (const [name, source] of Object.entries(MODULES)) writeFileSync(join(directory, name), source);
  expect(JSON.parse(stemflow('inspect', 'modules.mts')).id).to.equal('door index.js');
}
