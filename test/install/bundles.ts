import { expect } from 'chai';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import express from 'express';
import { gzipSync } from 'node:zlib';
import { launchChromium } from '../browser/chromium';
import { sharedPostgres } from '../support/postgres-server';
import { until } from '../support/wait';
import { copyProject, install, LIBSQL } from './project-copy';
import { COMPILER_OPTIONS, IN_MEMORY } from './readme-example';
import { runCommand } from './run-command';
import { binOf } from './working-tree';

const BUDGET = 60_000;

const programOf = (name: string) => readFileSync(join(__dirname, 'programs', `${name}.ts`), 'utf8');

function writeProject(directory: string, source: string) {
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
  writeFileSync(join(directory, 'main.ts'), source);
}

/** Builds a program with Vite's defaults, and gives the size of all its scripts and the lines that it logs in Chromium. */
async function runInPage(directory: string, source: string, lineCount: number) {
  writeProject(directory, source);
  writeFileSync(
    join(directory, 'index.html'),
    '<link rel="icon" href="data:,"><script type="module" src="./main.ts"></script>',
  );
  runCommand(directory, join(directory, 'node_modules/.bin/vite'), ['build']);
  const assets = join(directory, 'dist/assets');
  const size = readdirSync(assets).reduce((sum, file) => sum + gzipSync(readFileSync(join(assets, file))).length, 0);

  const server = createServer(express().use(express.static(join(directory, 'dist')))).listen(0, '127.0.0.1');
  const [browser] = await Promise.all([launchChromium(), once(server, 'listening')]);
  try {
    const [page, lines, errors] = [await browser.newPage(), [], []];
    page.on('console', (line) => lines.push(line.text()));
    page.on('pageerror', (error) => errors.push(error.stack));
    await page.goto(`http://127.0.0.1:${(server.address() as any).port}/`);
    await until(() => lines.length >= lineCount || errors.length > 0);
    expect(errors).to.eql([]);
    return { size, lines };
  } finally {
    await browser.close();
    server.close();
  }
}

function runOnNode(directory: string, source: string): string[] {
  writeProject(directory, source);
  return runCommand(directory, binOf('tsx'), ['main.ts']).trimEnd().split('\n');
}

export async function checkBrowser(consumer: string) {
  const directory = copyProject(consumer, 'browser');
  install(directory, 'vite@8');

  const example = await runInPage(directory, IN_MEMORY.code, 1);
  expect(example.lines.join()).to.match(/paid.*charged 40/);
  expect(example.size).to.be.at.most(BUDGET);

  const page = await runInPage(directory, programOf('page'), 6);
  expect(page.lines).to.eql([
    'machine open',
    'wizard {"name":"Ada"}',
    'actor 1',
    'flow 100000',
    "missing_package In a browser, a checkpoint needs: import 'stemflow/with/checkpoints';",
    'end',
  ]);
  expect(page.size).to.be.at.most(BUDGET);

  const { lines } = await runInPage(directory, programOf('features'), 4);
  expect(lines.slice(0, 2)).to.eql(['2', '{"count":["count must not be less than 1"]}']);
  expect(lines).to.eql(runOnNode(directory, programOf('features')));
}

function bundle(directory: string, outfile: string, ...external: string[]) {
  const flags = ['--bundle', '--platform=node', '--format=esm', ...external.map((name) => `--external:${name}`)];
  runCommand(directory, binOf('esbuild'), ['main.ts', ...flags, `--outfile=${outfile}`]);
}

export async function checkServerBundle(consumer: string) {
  const expected = runOnNode(consumer, programOf('features'));
  // Outside the project, so that the bundle cannot lean on node_modules.
  const elsewhere = mkdtempSync(join(consumer, '../../bundle-'));
  bundle(consumer, join(elsewhere, 'main.mjs'));
  expect(runCommand(elsewhere, process.execPath, ['main.mjs']).trimEnd().split('\n')).to.eql(expected);

  const directory = copyProject(consumer, 'server');
  install(directory, LIBSQL, 'pg', 'bullmq');
  copyFileSync(join(__dirname, 'programs/server.ts'), join(directory, 'main.ts'));
  bundle(directory, 'server.mjs', 'libsql', 'pg', 'bullmq');
  const url = await (await sharedPostgres()).newDatabase();
  expect(runCommand(directory, process.execPath, ['server.mjs', url])).to.equal('off,0,on,1\n'.repeat(2));
}

export function checkOneCopy(directory: string) {
  const source = `import { createRequire } from 'node:module';
    import { Engine } from 'stemflow';
    console.log(createRequire(import.meta.url)('stemflow').Engine === Engine);`;
  writeFileSync(join(directory, 'main.mjs'), source);
  for (const flags of [[], ['--conditions=browser']])
    expect(runCommand(directory, process.execPath, [...flags, 'main.mjs'])).to.equal('true\n');
}
