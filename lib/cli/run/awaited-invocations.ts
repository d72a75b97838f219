import { setImmediate as nextTurn } from 'node:timers/promises';
import { ASYNC, outcomeMacrostep, Snapshot, type Core, type Result, type Runtime } from '../../core';
import { startActor } from '../../drivers/actor/live-actor';
import { runAndCommit } from '../../drivers/in-memory';
import { AS_THE_STAGE, type CompensationPolicy } from '../../drivers/invocation/compensate-all';
import { RunningInvocations } from '../../drivers/invocation/running-invocations';
import { WorkflowError } from '../../errors/workflow-error';
import { eventOf, type Invocation, type InvocationError, type InvocationOutcome } from '../../execution/invocation';
import { EXIT } from '../command-error';
import { raiseExitCode } from '../exit';
import { unlessChildWaits } from './waiting-children';

/** What became of the execution when one of its invocations ended. */
export interface InvocationEnd {
  readonly event: string;
  readonly result: Result;
  /** What `onError` was given. */
  readonly failure?: InvocationError;
}

/** A compensation that is given up leaves something behind, so the command must not look like a success. */
const FAIL_ON_GIVING_UP: CompensationPolicy = (failures, stage) => {
  const pause = AS_THE_STAGE(failures, stage);
  if (pause === undefined) raiseExitCode(EXIT.findings);
  return pause;
};

/**
 * The invocations of one run, which end one at a time so that each gets a line. Unlike `engine.runInvocations`, this lets
 * timers fire meanwhile, and remembers a failed invocation: a later event compensates it, and does not start it again.
 */
export class AwaitedInvocations {
  private readonly running: RunningInvocations;
  private readonly outcomes = new WeakMap<Invocation, InvocationOutcome | WorkflowError>();
  private readonly handled = new WeakSet<Invocation>();
  private wake = (): void => undefined;

  constructor(private readonly core: Core) {
    this.running = new RunningInvocations(
      core,
      FAIL_ON_GIVING_UP,
      (invocation, outcome) => {
        this.outcomes.set(invocation, outcome);
        this.wake();
      },
      (...child) => startActor(core, ...child),
    );
  }

  /** Starts and cancels invocations to match `runtime`, and says whether any has yet to end. */
  follow(runtime: Runtime): boolean {
    this.running.follow(Snapshot.of(runtime));
    return runtime.invocations.some((invocation) => !this.handled.has(invocation));
  }

  /** Waits for an invocation to end, and handles its outcome. Gives nothing if `deadline` comes first. */
  async nextEnd(runtime: Runtime, deadline: number | undefined): Promise<InvocationEnd | undefined> {
    // States that invoke each other in a circle must not keep Ctrl-C from being heard.
    await nextTurn();
    const hasEnded = (each: Invocation): boolean => this.outcomes.has(each) && !this.handled.has(each);
    if (!runtime.invocations.some(hasEnded)) await unlessChildWaits(this.running, this.sleep(deadline));
    const invocation = runtime.invocations.find(hasEnded);
    const outcome = invocation && this.outcomes.get(invocation);
    if (invocation === undefined || outcome === undefined) return undefined;

    this.handled.add(invocation);
    if (outcome instanceof WorkflowError)
      return { event: eventOf(invocation), result: { status: 'error', runtime, error: outcome } };
    const macrostep = outcomeMacrostep(this.core, Snapshot.of(runtime), invocation, outcome, ASYNC);
    const result = await runAndCommit(macrostep);
    this.running.follow(Snapshot.of(result.runtime), macrostep);
    return { event: macrostep.cause, result, failure: outcome.status === 'failed' ? outcome.error : undefined };
  }

  cancelAll(): void {
    this.running.cancelAll();
  }

  whenCompensated(): Promise<void> {
    return unlessChildWaits(this.running, this.running.whenCompensated());
  }

  private async sleep(deadline: number | undefined): Promise<void> {
    const { clock } = this.core.settings;
    const woken = new Promise<void>((resolve) => (this.wake = resolve));
    const stop = deadline === undefined ? undefined : clock.schedule(this.wake, Math.max(0, deadline - clock.now()));
    await woken;
    stop?.();
  }
}
