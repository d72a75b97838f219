import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { until, within } from '../../support/wait';
import { scratchFile } from './sites';

export interface Role {
  /** `hang` is a worker whose handlers never end. A worker closes its runner on any message. */
  job: 'send' | 'work' | 'hang' | 'migrate';
  location: string;
  name?: string;
  /** A sender's first operation. */
  from?: number;
  options?: object;
  /** Where a worker's sagas book their hotels. */
  hotels?: string;
}

const ROOT = join(__dirname, '../../..');
let script: string | undefined;

/** Bundled once, so that a restart waits for no compiler. */
function bundle() {
  const outfile = scratchFile('child.cjs');
  const entryPoints = [join(__dirname, 'child-main.ts')];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', external: ['libsql'], logLevel: 'error' });
  return outfile;
}

/** A process that plays a role, and all that it has said. */
export class Child {
  private readonly closed: Promise<unknown[]>;
  private readonly process: ChildProcess;
  private readonly messages = [];
  private stderr = '';

  constructor(readonly role: Role) {
    this.process = fork((script ??= bundle()), [JSON.stringify(role)], {
      execArgv: [],
      env: { ...process.env, NODE_PATH: join(ROOT, 'node_modules') },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.process.on('message', (message) => this.messages.push(message));
    this.process.stderr.on('data', (text) => (this.stderr += text));
    this.closed = once(this.process, 'close');
  }

  said(type: string) {
    return this.messages.filter((message) => message.type === type);
  }

  async says(type: string, times = 1) {
    const what = `a child (${this.role.job}) to say '${type}' ${times} time(s)`;
    await until(() => this.said(type).length >= times || this.requireNoCrash(), what);
    return this.said(type).at(-1);
  }

  /** Its exit code and signal. */
  exited() {
    return within(this.closed, `a child (${this.role.job}) to end`);
  }

  prompt() {
    this.process.send('now');
  }

  /** kill -9. Rejects if it had crashed by itself. */
  async kill() {
    this.process.kill('SIGKILL');
    await this.exited();
    this.requireNoCrash();
  }

  private requireNoCrash() {
    const { exitCode, signalCode } = this.process;
    if (exitCode || (signalCode && !this.process.killed)) {
      throw new Error(`A child (${this.role.job}) ended with ${exitCode ?? signalCode}:\n${this.stderr}`);
    }
  }
}
