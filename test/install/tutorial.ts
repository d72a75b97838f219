import { expect } from 'chai';
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ParkedView } from '../../lib/console/views';
import { fencesOf, type Fence } from '../docs/code-blocks';
import { until } from '../support/wait';
import { runCommand } from './run-command';

const PAGE = 'docs/tutorial.md';

/** A command that the reader leaves running in another terminal. */
interface Terminal {
  child: ChildProcess;
  printed: string;
}

/**
 * Does what the page says, block by block. A label that names a file writes it, or patches it if it is a `diff`.
 * The commands of an `sh` block must succeed, and those of a `console` block must print what follows them.
 * An `sh keep-running` block runs until the end, where the reader retries the parked invoice and presses Ctrl-C.
 */
export async function followTutorial(directory: string, tarball: string): Promise<void> {
  const terminals: Terminal[] = [];
  let consoleUrl: string | undefined;
  try {
    for (const fence of fencesOf(PAGE)) {
      if (fence.label !== 'sh keep-running') {
        follow(fence, directory, tarball);
        continue;
      }
      const terminal = keepRunning(directory, fence.body);
      terminals.push(terminal);
      if (fence.body.includes('stemflow console')) consoleUrl = await seeParkedInvoice(terminal);
    }
    await retryInvoice(consoleUrl ?? expect.fail(`${PAGE} does not start the console.`));
    for (const terminal of terminals) await pressCtrlC(terminal);
  } finally {
    for (const { child } of terminals) child.kill('SIGKILL');
  }
}

function follow({ label, line, body }: Fence, directory: string, tarball: string): void {
  const [language, file] = label.split(' ');
  const place = `${PAGE}:${line}`;
  if (language === 'sh') {
    const script = body
      .replace(/\/path\/to\/\S+\.tgz/, '"$1"')
      .replaceAll('npm install', '$& --prefer-offline --no-audit');
    runCommand(directory, 'sh', ['-ec', script, 'sh', tarball]);
  } else if (language === 'console') replay(directory, body, place);
  else if (file === undefined) expect.fail(`${place}: this block names no file, so nothing would check it.`);
  else if (language === 'diff') patch(join(directory, file), body, place);
  else writeFileSync(join(directory, file), body);
}

/** Without npx, so that a signal reaches the command itself. The console's usual port may be taken. */
function keepRunning(cwd: string, line: string): Terminal {
  const [command, ...args] = line.trim().replace(/^npx /, 'node_modules/.bin/').split(' ');
  if (args[0] === 'console') args.push('--port', '0');
  const child = spawn(join(cwd, command), args, { cwd });
  const terminal = { child, printed: '' };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (terminal.printed += text));
  return terminal;
}

async function pressCtrlC(terminal: Terminal): Promise<void> {
  const { child } = terminal;
  child.kill('SIGINT');
  await until(() => child.exitCode !== null || child.signalCode !== null);
  expect(child.exitCode, terminal.printed).to.equal(0);
}

/** Gives the console's URL. */
async function seeParkedInvoice(terminal: Terminal): Promise<string> {
  await until(() => terminal.printed.includes('\n') || terminal.child.exitCode !== null);
  expect(terminal.printed).to.match(/^http:\/\/127\.0\.0\.1:\S+\n$/);
  const url = terminal.printed.trim();

  expect(await answerOf(url)).to.include('src="console.js"');
  expect(await answerOf(`${url}api/diagram?workflow=invoice`)).to.include('<svg');
  const parked = async (): Promise<ParkedView> => JSON.parse(await answerOf(`${url}api/parked`));
  await until(async () => (await parked()).total === 1);
  const [{ error, items }] = (await parked()).groups;
  expect(items[0].id).to.equal('inv-2');
  expect(error.message).to.include('The bank does not answer.');
  return url;
}

async function retryInvoice(url: string): Promise<void> {
  const name = 'workflow=invoice&tenant=acme&id=inv-2';
  const headers = { 'content-type': 'application/json' };
  await answerOf(`${url}api/retry?${name}`, { method: 'POST', headers, body: '{}' });
  await until(async () => (await answerOf(`${url}api/executions?${name}&state=paid`)).includes('"inv-2"'));
}

async function answerOf(url: string, request?: RequestInit): Promise<string> {
  const response = await fetch(url, request);
  const text = await response.text();
  expect(response.status, text).to.equal(200);
  return text;
}

function replay(cwd: string, session: string, place: string): void {
  for (const entry of session.split(/^\$ /m).slice(1)) {
    const [command, ...printed] = entry.split('\n');
    const { stdout, stderr } = spawnSync(command, { cwd, shell: true, encoding: 'utf8', timeout: 120_000 });
    expect(stdout.trim(), `${place}: ${command}\n${stderr}`).to.equal(printed.join('\n').trim());
  }
}

function patch(path: string, diff: string, place: string): void {
  const side = (sign: string): string =>
    diff
      .split('\n')
      .flatMap((line) => (line.startsWith(sign) ? [line.slice(1)] : []))
      .join('\n');
  const text = readFileSync(path, 'utf8');
  expect(text, place).to.include(side('-'));
  writeFileSync(
    path,
    text.replace(side('-'), () => side('+')),
  );
}
