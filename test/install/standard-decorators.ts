import { expect } from 'chai';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeBlocksOf, fencesOf } from '../docs/code-blocks';
import { copyProject, install, LIBSQL } from './project-copy';
import { DURABLE, IN_MEMORY } from './readme-example';
import { runCommand } from './run-command';
import { binOf, TSC } from './working-tree';

const WORKAROUNDS = codeBlocksOf('docs/injection.md').find(({ code }) => code.includes('override items')).code;
const VITE_CONFIG = fencesOf('docs/injection.md').find(({ body }) => body.includes('unplugin-swc')).body;

const node = (directory: string, ...args: string[]) => runCommand(directory, process.execPath, args);

function initProject(directory: string, source: string) {
  writeFileSync(join(directory, 'package.json'), JSON.stringify({ type: 'module' }));
  writeFileSync(join(directory, 'main.ts'), source);
  node(directory, TSC, '--init');
}

export function checkInitSettings(directory: string) {
  initProject(directory, IN_MEMORY.code);
  node(directory, TSC);
  expect(runCommand(directory, binOf('tsx'), ['main.ts'])).to.equal(IN_MEMORY.output);
  // docs/injection.md says that `esnext` leaves decorators in, and what to do.
  expect(() => node(directory, 'main.js')).to.throw('SyntaxError');
  node(directory, TSC, '--target', 'es2022', '--skipLibCheck', 'false');
  expect(node(directory, 'main.js')).to.equal(IN_MEMORY.output);
}

export function checkDurableExample(consumer: string) {
  const directory = copyProject(consumer, 'durable');
  install(directory, LIBSQL);
  const app = mkdtempSync(join(directory, 'app-'));
  initProject(app, DURABLE.code);
  node(app, TSC, '--noEmit');
  expect(runCommand(app, binOf('tsx'), ['main.ts'])).to.equal(DURABLE.output);
}

/** What tsc emits has no fallback for `Symbol.metadata`, so it fails if the bundler drops our definition. */
export function checkStandardBundles(directory: string) {
  initProject(directory, IN_MEMORY.code);
  node(directory, TSC, '--target', 'es2022');
  for (const entry of ['main.js', 'main.ts']) {
    for (const platform of ['node', 'browser']) {
      const flags = ['--bundle', '--minify', '--format=esm', '--target=es2022', `--platform=${platform}`];
      runCommand(directory, binOf('esbuild'), [entry, ...flags, '--outfile=bundle.mjs']);
      expect(node(directory, 'bundle.mjs'), `${entry} for ${platform}`).to.equal(IN_MEMORY.output);
    }
  }
}

export function checkStandardLimits(consumer: string) {
  const directory = copyProject(consumer, 'standard');
  install(directory, 'vite@8', 'unplugin-swc@1', '@swc/core@1');
  initProject(directory, WORKAROUNDS);
  const compile = (source: string) => {
    writeFileSync(join(directory, 'main.ts'), source);
    node(directory, TSC, '--target', 'es2022');
  };

  expect(() => compile(WORKAROUNDS.replace('override next!', 'declare next'))).to.throw('TS1206');
  const form = "import { IsString } from 'class-validator'; export class Form { @IsString() name!: string; }";
  expect(() => compile(form)).to.throw('TS1240');
  expect(() => node(directory, 'main.js')).to.throw("Cannot read properties of undefined (reading 'constructor')");
  compile(`${WORKAROUNDS}
    import { Engine } from 'stemflow';
    const { sync } = new Engine({ tenantId: 'acme', container: container.register('currency', { useValue: 'EUR' }) });
    console.log(sync.handleEvent(sync.init(Checkout, { context: {} }).runtime, 'next').runtime.context.price);`);
  expect(node(directory, 'main.js')).to.equal('10 EUR\n');

  const runViteBuild = (entry: string) => {
    writeFileSync(join(directory, 'index.html'), `<script type="module" src="./${entry}"></script>`);
    runCommand(directory, join(directory, 'node_modules/.bin/vite'), ['build']);
    // Vite's preload polyfill is all that wants a document.
    const page = 'data:text/javascript,globalThis.document={createElement:()=>({relList:{supports:()=>true}})}';
    return node(directory, '--import', page, join('dist/assets', readdirSync(join(directory, 'dist/assets'))[0]));
  };
  compile(IN_MEMORY.code);
  expect(runViteBuild('main.js')).to.equal(IN_MEMORY.output);
  rmSync(join(directory, 'main.js'));
  expect(() => runViteBuild('main.ts')).to.throw('SyntaxError');
  writeFileSync(join(directory, 'vite.config.js'), VITE_CONFIG);
  expect(runViteBuild('main.ts')).to.equal(IN_MEMORY.output);
}
