import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';

/** The parent's handle on a process that calls `serveParent`. It answers that process's calls to a service. */
export class WorkerProcess<Request> {
  /** Resolves once it takes work, or has ended without. */
  readonly ready: Promise<unknown>;
  readonly ended: Promise<unknown>;
  private readonly child: ChildProcess;

  constructor(
    readonly name: string,
    script: string,
    location: string,
    answer: (worker: string, request: Request) => Promise<string>,
  ) {
    // The environment keeps a password out of the list of processes.
    const child = fork(script, { env: { ...process.env, STEMFLOW_STORE: location } });
    this.child = child;
    this.ended = once(child, 'exit');
    this.ready = Promise.race([once(child, 'message'), this.ended]);
    child.on('message', (message: Request | 'ready') => {
      // A worker that has died needs no answer, so a failure to send it is dropped.
      if (message !== 'ready') void answer(name, message).then((reply) => child.send(reply, () => undefined));
    });
  }

  get signal(): NodeJS.Signals | null {
    return this.child.signalCode;
  }

  requireAlive(): void {
    if (this.child.exitCode !== null || this.signal !== null) throw new Error(`${this.name} ended before its time.`);
  }

  /** As a power cut would: none of its code runs after this. */
  kill(): void {
    this.child.kill('SIGKILL');
  }

  async stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    await this.ended;
  }
}
