import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

describe('a bundle that is an ES module', () => {
  let directory: string;
  before(() => (directory = mkdtempSync(join(tmpdir(), 'stemflow-bundle-'))));
  after(() => rmSync(directory, { recursive: true, force: true }));

  it('loads a package on demand, and leaves require and the hooks of Error as they were', () => {
    const contents = `import { compileSpec } from './lib';
      const hooks = () => [Object.getOwnPropertyDescriptors(Error), Error.prepareStackTrace, 'require' in globalThis];
      const { deepStrictEqual } = process.getBuiltinModule('node:assert');
      // As tracing agents install theirs.
      let hook = () => 'traced';
      Object.defineProperty(Error, 'prepareStackTrace', { configurable: true, get: () => hook, set: (to) => (hook = to) });
      const before = hooks();
      const states = { a: { timer: { cron: '0 9 * * *', to: 'a' } } };
      deepStrictEqual(compileSpec({ id: 'daily', profile: 'fsm', initialState: 'a', states }).id, 'daily');
      deepStrictEqual(hooks(), before);
      console.log(new Error().stack);`;
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: join(__dirname, '../..') },
      bundle: true,
      platform: 'node',
      format: 'esm',
      write: false,
      logLevel: 'silent',
      external: ['pg', 'libsql', 'bullmq'],
    });
    const file = join(directory, 'main.mjs');
    writeFileSync(file, outputFiles[0].text);
    expect(execFileSync(process.execPath, [file], { encoding: 'utf8', timeout: 30_000 })).to.equal('traced\n');
  });
});
