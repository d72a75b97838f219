import { buildSync } from 'esbuild';
import { spawn, spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import 'reflect-metadata';
import { BUILD } from '../run/build.cjs';
import { PATIENCE } from '../support/wait';

const ROOT = join(__dirname, '../..');
const MANIFEST = require('../../package.json');

/** Loading these file by file is a quarter of the cost of a command. `npm run test:install` has them as they come. */
const MANY_FILES = ['tsyringe', 'yaml', 'commander'];

let scratch: string | undefined;

/** A directory with the built package, and no optional peer, in its node_modules. It is made once for all tests. */
function installation(): string {
  if (scratch !== undefined) return scratch;
  const made = realpathSync(mkdtempSync(join(tmpdir(), 'stemflow-cli-')));
  process.on('exit', () => rmSync(made, { recursive: true, force: true }));
  const home = join(made, 'node_modules/stemflow');
  cpSync(BUILD, join(home, 'dist'), { recursive: true, filter: (file) => !file.endsWith('.map') });
  cpSync(join(ROOT, 'package.json'), join(home, 'package.json'));
  const peers = Object.keys(MANIFEST.peerDependencies).filter((name) => !MANIFEST.peerDependenciesMeta[name]?.optional);
  for (const name of [...Object.keys(MANIFEST.dependencies), ...peers])
    (MANY_FILES.includes(name) ? lendAsOneFile : lend)(name, made);
  return (scratch = made);
}

function lend(name: string, directory: string): void {
  const link = join(directory, 'node_modules', name);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
}

function lendAsOneFile(name: string, directory: string): void {
  const outfile = join(directory, 'node_modules', name, 'index.js');
  // What an ES module may import from it by name.
  const footer = { js: `0 && (module.exports = { ${Object.keys(require(name))} });` };
  buildSync({
    footer,
    entryPoints: [require.resolve(name)],
    bundle: true,
    platform: 'node',
    minifyWhitespace: true,
    outfile,
  });
}

/** A user's project, in which the built command runs as a process. */
export class Project {
  readonly directory = mkdtempSync(join(installation(), 'project-'));
  readonly command = join(installation(), 'node_modules/stemflow', MANIFEST.bin.stemflow);

  constructor(files: Record<string, string | Buffer | object> = {}) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      const isData = typeof content !== 'string' && !Buffer.isBuffer(content);
      writeFileSync(this.path(name), isData ? JSON.stringify(content, null, 2) : content);
    }
  }

  path(name: string): string {
    return join(this.directory, name);
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  /** `file:line:column` of the first place where a file has this text. */
  placeOf(name: string, text: string): string {
    const offset = this.read(name).indexOf(text);
    if (offset < 0) throw new Error(`${name} does not hold ${text}`);
    const lines = this.read(name).slice(0, offset).split('\n');
    return `${name}:${lines.length}:${lines.at(-1).length + 1}`;
  }

  /** Gives a directory a copy of stemflow of its own, and packages of the checkout beside it. */
  installCopy(directory: string, ...packages: string[]): this {
    const from = join(installation(), 'node_modules/stemflow');
    cpSync(from, this.path(join(directory, 'node_modules/stemflow')), { recursive: true });
    for (const name of packages) lend(name, this.path(directory));
    return this;
  }

  node(args: string[], input: string | Buffer = '') {
    const options = { cwd: this.directory, encoding: 'utf8', input, timeout: PATIENCE } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    return { status, stdout, stderr };
  }

  /** A string of arguments is split at its spaces. */
  stemflow(args: string | string[], input?: string | Buffer) {
    return this.node([this.command, ...(Array.isArray(args) ? args : args.split(' '))], input);
  }

  start(args: string) {
    return spawn(process.execPath, [this.command, ...args.split(' ')], { cwd: this.directory });
  }

  /** What `check --json` finds, each as `file:line:column code`. */
  findings(files: string): string[] {
    const { stdout, stderr } = this.stemflow(`check --json ${files}`);
    if (stderr !== '') throw new Error(stderr);
    return JSON.parse(stdout).findings.map((each) => `${each.file}:${each.line}:${each.column} ${each.code}`);
  }
}

export function linesOf(output: string): any[] {
  return output
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
