import { AbortScope } from '../async/abort-scope';
import { andThen, attempt, type MaybePromise, type Pending } from '../async/maybe-promise';
import { isRunnerClosed, type WorkflowError } from '../errors/workflow-error';
import type { ChildEnd } from '../execution/child';
import { Failure, Replacement, Wait } from '../handler/outcomes';
import type { Host } from './host';
import type { LinkedRoute } from './link-route';
import type { RouteNode, RunContext, Supervisor, Token, Tries, Try } from './route-node';
import { Run } from './run';
import { missingFanIn } from './run-packet';
import { END, OnePacket } from './source';

/** How a supervised run ended. By then none of its handlers is running, but for tries that have timed out. */
export type Ending =
  | { readonly status: 'succeeded'; readonly packet: unknown }
  | { readonly status: 'failed'; readonly error: WorkflowError }
  | { readonly status: 'stopped' }
  /** Nothing can be done before a pause between two tries has passed, or a child has ended. `until` may be infinite. */
  | { readonly status: 'paused'; readonly until: number };

/** Keeps what a supervised run has done: in memory, so that it can be undone, or on disk, so that it can go on. */
export interface Recorder {
  /** Asked when all that is left is pauses and children: whether the run should end, and not wait. */
  endsWhenIdle(): boolean;
  /** The token is about to enter its node. */
  onCall(token: Token): void;
  /** A stage is called once this is over. */
  beforeTry(token: Token): Pending;
  /** The run stopped during `beforeTry`. */
  onNotCalled(token: Token): void;
  /** A stage has returned. If this throws, the try has failed after all. */
  afterTry(token: Token, result: unknown, step: unknown): Pending;
  /** Resolves once the token's child has been started, with nothing if the run stopped before that. */
  startChild(token: Token): Promise<StartedChild | undefined>;
  onRetry(token: Token, thrown: unknown): void;
  /** The node has moved the token on. If this throws, the token fails at that node. */
  onSettle(token: Token, node: RouteNode): void;
  onFail(token: Token, error: WorkflowError): void;
}

export interface StartedChild {
  /** Calls `listener` once, and at once if the child has ended already. */
  whenEnded(listener: (end: ChildEnd) => void): void;
}

const STOPPED: Ending = { status: 'stopped' };

/**
 * A run whose effects on the world matter: an invocation, or a call that can be compensated. Unlike other runs it fails
 * as soon as any packet does, and it never leaves a handler behind.
 */
export class SupervisedRun implements Supervisor {
  readonly lifetime = new AbortScope();
  /** Known before the last handlers have ended. */
  ending: Ending | undefined = undefined;

  private readonly run: Run;
  private readonly results: Token[] = [];
  /** The tokens in a handler, or about to enter one. */
  private readonly active = new Set<Token>();
  private readonly paused = new Set<Token>();
  private onEnd: ((ending: Ending) => void) | undefined = undefined;

  constructor(
    route: LinkedRoute,
    host: Host,
    private readonly recorder: Recorder,
    /** Whether several packets may come out. The ending's `packet` is then the list of them. */
    private readonly keepsAll = false,
  ) {
    this.run = new Run(route, host, new OnePacket(END), true, this);
    this.run.onWake = () => this.scan();
  }

  get context(): RunContext {
    return this.run;
  }

  /** All that have not been dropped, in order. */
  tokens(): Token[] {
    return [...this.results, ...this.run.tokens()].filter(({ state }) => state !== 'dropped');
  }

  /** `underWay` are those of the tokens whose children have been started, and so count against `count` already. */
  start(tokens: readonly Token[], underWay: readonly Token[] = []): MaybePromise<Ending> {
    this.run.insert(tokens);
    for (const token of underWay) this.run.enterFirst(token);
    this.scan();
    return this.endIfIdle() ?? new Promise((resolve) => (this.onEnd = resolve));
  }

  /** Starts no further handler, and lets those that are running finish. */
  stop(): void {
    this.ending ??= STOPPED;
    this.run.isStopped = true;
    this.checkSoon();
  }

  /** Like `stop`, but `step.signal` aborts, and what a running stage then throws is not held against it. */
  cancel(reason: unknown): void {
    this.stop();
    this.run.stop(reason);
  }

  /** Like `cancel`, but without waiting for handlers. */
  abandon(reason: unknown): void {
    this.cancel(reason);
    this.active.clear();
    this.checkSoon();
  }

  onCall(token: Token): void {
    this.active.add(token);
    this.recorder.onCall(token);
  }

  runTry(token: Token, tryOnce: () => Try): unknown {
    const { recorder, run } = this;
    const tries = token.tries as Tries;
    this.paused.delete(token);
    this.active.add(token);
    const call = (): unknown => {
      if (run.isStopped) {
        tries.begun--;
        recorder.onNotCalled(token);
        return this.leave(token);
      }
      const { step, outcome } = tryOnce();
      return andThen(outcome, (result) =>
        result instanceof Failure || result instanceof Wait || result instanceof Replacement
          ? result
          : andThen(recorder.afterTry(token, result, step), () => result),
      );
    };
    return attempt(
      () => andThen(run.isStopped ? undefined : recorder.beforeTry(token), call),
      (thrown) => {
        if (this.isExcused(thrown)) return this.leave(token);
        throw thrown;
      },
    );
  }

  /** A child that is running keeps no handler busy. Once the run has stopped, whoever undoes it deals with the child. */
  async runChild(token: Token): Promise<ChildEnd> {
    const { recorder, run } = this;
    const child = await recorder.startChild(token).catch((thrown: unknown) => {
      if (this.isExcused(thrown)) return undefined;
      throw thrown;
    });
    if (child === undefined) return this.leave(token);
    this.onPause(token);
    return new Promise((resolve) =>
      child.whenEnded((end) => {
        if (run.isStopped) return;
        this.paused.delete(token);
        this.active.add(token);
        resolve(end);
      }),
    );
  }

  onRetry(token: Token, thrown: unknown): void {
    this.recorder.onRetry(token, thrown);
  }

  onPause(token: Token): void {
    this.paused.add(token);
    this.deactivate(token);
  }

  onSettle(token: Token, node: RouteNode): void {
    if (token.state === 'failed') return this.onFail(token, token.packet as WorkflowError);
    this.recorder.onSettle(token, node);
    this.deactivate(token);
  }

  onFail(token: Token, error: WorkflowError): void {
    this.recorder.onFail(token, error);
    this.deactivate(token);
    this.fail(error);
  }

  /** A stage that waits on a runner is turned away when that closes, which is no failure of the stage. */
  private isExcused(thrown: unknown): boolean {
    return this.run.signals.isAborted || (this.run.isStopped && isRunnerClosed(thrown));
  }

  private fail(error: WorkflowError): void {
    if (this.run.signals.isAborted) return;
    this.ending = { status: 'failed', error };
    this.run.stop(error);
  }

  private scan(): void {
    const { run, results, keepsAll } = this;
    for (let token = run.poll(true); token !== undefined; token = run.poll(true)) {
      if (results.push(token) > 1 && token.state === 'out' && !keepsAll)
        this.fail(missingFanIn(run.route, token.packet));
    }
    if (run.isOver)
      this.ending ??= {
        status: 'succeeded',
        packet: keepsAll ? results.map(({ packet }) => packet) : results[0]?.packet,
      };
    this.checkSoon();
  }

  /** Leaves a token at its stage for good. */
  private leave(token: Token): Promise<never> {
    this.deactivate(token);
    return new Promise(() => undefined);
  }

  private deactivate(token: Token): void {
    this.active.delete(token);
    this.checkSoon();
  }

  /** Ends the run if it is idle. Not at once, since the scan that follows may start more handlers. */
  checkSoon(): void {
    if (this.active.size === 0 && this.onEnd !== undefined) void Promise.resolve().then(() => this.endIfIdle());
  }

  private endIfIdle(): Ending | undefined {
    if (this.active.size > 0) return undefined;
    if (this.ending === undefined && this.paused.size > 0 && this.recorder.endsWhenIdle()) {
      const until = [...this.paused].reduce(
        (first, { tries }) => Math.min(first, tries?.retryAt ?? Infinity),
        Infinity,
      );
      this.ending = { status: 'paused', until };
    }
    const { ending } = this;
    if (ending === undefined) return undefined;
    if (ending.status === 'succeeded') this.run.signals.release();
    else this.run.stop();
    this.lifetime.abort();
    this.onEnd?.(ending);
    return ending;
  }
}
