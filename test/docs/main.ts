import { expect } from 'chai';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCommand } from '../install/run-command';
import { copyWorkingTree, lendDependencies, ROOT, TSC } from '../install/working-tree';
import { codeBlocksOf } from './code-blocks';
import { deadLinksOf, linksOf } from './links';

const COMPILER_OPTIONS = {
  target: 'es2023',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  inlineSourceMap: true,
};

const pagesIn = (folder: string): string[] =>
  readdirSync(join(ROOT, folder))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `${folder}/${file}`);

const pages = ['README.md', ...pagesIn('docs'), ...pagesIn('docs/guides')];
const blocks = pages.flatMap(codeBlocksOf);

/** Turns the places that tsc and stack traces name into places in the markdown. */
function pointToPages(text: string): string {
  return text.replace(/[^\s(]*block-(\d+)\.mts(?:\((\d+),\d+\)|:(\d+)(?::\d+)?)/g, (_, index, inTsc, inStack) => {
    const { page, line } = blocks[Number(index)];
    return `${page}:${line + Number(inTsc ?? inStack)}`;
  });
}

function runNode(cwd: string, args: readonly string[]): string {
  try {
    return runCommand(cwd, process.execPath, args, 120_000);
  } catch (error) {
    return expect.fail(pointToPages((error as Error).message));
  }
}

describe('the links in the documentation', () => {
  for (const page of [...pages, 'examples/README.md']) {
    it(`${page} links only to files and headings that exist`, () => expect(deadLinksOf(page)).to.eql([]));
  }

  it('the README links to every page', () => expect(['README.md', ...linksOf('README.md')]).to.include.members(pages));
});

describe('the code in the documentation', function () {
  this.timeout(300_000);
  let scratch: string;
  let project: string;

  before(() => {
    scratch = mkdtempSync(join(tmpdir(), 'stemflow-docs-'));
    const copy = join(scratch, 'stemflow');
    copyWorkingTree(copy);
    lendDependencies(copy);
    runCommand(copy, 'npm', ['run', 'build']);

    // Inside the package, its own name resolves through `exports`, as it does for a user.
    project = join(copy, 'doc-blocks');
    mkdirSync(project);
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
    blocks.forEach(({ code }, index) => writeFileSync(join(project, `block-${index}.mts`), code));
  });

  after(() => rmSync(scratch, { recursive: true, force: true }));

  // tsc emits in spite of type errors, so one faulty block does not keep the others from running.
  it(`compiles under strict tsc (${blocks.length} blocks)`, () => {
    expect(runNode(project, [TSC, '--pretty', 'false'])).to.equal('');
  });

  blocks.forEach(({ page, line, output }, index) => {
    if (output === undefined) return;
    it(`${page}:${line} prints what the page says`, () => {
      const cwd = mkdtempSync(join(scratch, 'run-'));
      const printed = runNode(cwd, ['--enable-source-maps', join(project, `block-${index}.mjs`)]);
      expect(printed.trimEnd()).to.equal(output.trimEnd());
    });
  });
});
