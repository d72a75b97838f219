import { AbortScope } from '../../async/abort-scope';
import { inThisContext, outsideAnyContext } from '../../async/async-context';
import { callSafely } from '../../async/call-safely';
import type { MaybePromise } from '../../async/maybe-promise';
import type { WaitOptions } from '../../async/wait-options';
import {
  announce,
  ASYNC,
  callWithin,
  deferredMacrostep,
  eventMacrostep,
  hasWrites,
  isCalledFrom,
  outcomeMacrostep,
  refuseToBeAwaited,
  Snapshot,
  startMacrostep,
  timerMacrostep,
  type Core,
  type CriticalSection,
  type Macrostep,
  type Result,
  type RunMode,
  type Runtime,
  type StartOptions,
} from '../../core';
import { badEventName } from '../../errors/check-arguments';
import { warn } from '../../errors/warn';
import { WorkflowError } from '../../errors/workflow-error';
import type { DeferredEvent } from '../../execution/deferred-event';
import type { Invocation, InvocationOutcome } from '../../execution/invocation';
import type { Timer } from '../../execution/timer';
import { EMPTY_LIST } from '../../values/empty';
import { commitInMemory, runAndCommit, warnOfDeferred } from '../in-memory';
import type { ChildActor } from '../invocation/memory-children';
import { INVOCATIONS } from '../invocation/feature';
import type { RunningInvocations } from '../invocation/running-invocations';
import type { Actor } from './actor';
import { DeferredSchedule } from './deferred-schedule';
import { Mailbox } from './mailbox';
import { pauseAfter, TimerSchedule } from './timer-schedule';
import { waitFor } from './wait-for';

interface Message {
  /** Makes the macrostep when its time has come, or gives none if the message no longer applies. */
  open(): Macrostep | undefined;
  resolve(result: MaybePromise<Result>): void;
  /** Runs `work` in the async context of the sender. */
  asSender(work: () => void): void;
}

/** Stands between an actor and its model: it reads the model for each macrostep, and writes it as part of the commit. */
export interface ModelBinding {
  run(macrostep: Macrostep): MaybePromise<Result>;
  commit(macrostep: Macrostep, outcome: Result): MaybePromise<Result>;
}

type Listener = (runtime: Runtime) => unknown;
const NO_LISTENERS: readonly Listener[] = [];

/** Keeps the latest snapshot of one execution, and a queue. What an idle actor does not need is made on demand. */
export class LiveActor implements ChildActor {
  private readonly signals = new AbortScope();
  /** Aborts the `step.signal` of the latest event. Each event has its own, so listeners end with their event. */
  private eventSignals: AbortScope | undefined = undefined;
  /** Those of earlier events whose `afterCommit` callbacks are still running. */
  private announcing: Set<AbortScope> | undefined = undefined;
  private current: Macrostep | undefined = undefined;
  /** Whether `current` is running synchronously, further up the call stack. */
  private isOnStack = false;
  /** Ends the send of `current` early, while its handlers are awaited. */
  private abandon: (() => void) | undefined = undefined;
  /** The transaction of `current`, while that is open. */
  private writing: CriticalSection | undefined = undefined;
  private mailbox: Mailbox<Message> | undefined = undefined;
  private schedule: TimerSchedule | undefined = undefined;
  private invocations: RunningInvocations | undefined = undefined;
  private offers: DeferredSchedule | undefined = undefined;
  private listeners = NO_LISTENERS;

  constructor(
    private readonly core: Core,
    private latest: Snapshot,
    private readonly model?: ModelBinding,
  ) {}

  get runtime(): Runtime {
    return this.latest;
  }

  get stopped(): boolean {
    return this.signals.isAborted;
  }

  get children(): readonly Actor[] {
    return this.invocations?.children ?? [];
  }

  /** Starts the timers and invocations. Timers that are overdue fire first, so that no event can slip in after a deadline has passed. */
  async start(): Promise<void> {
    this.drain();
    const now = this.core.settings.clock.now();
    for (const timer of this.latest.timers) if (timer.deadline <= now) await outsideAnyContext(() => this.fire(timer));
    if (this.latest.timers.length > 0) this.timers().follow(this.latest.timers);
    if (this.latest.invocations.length > 0) this.followInvocations();
  }

  send(event: string, payload?: unknown): Promise<Result> {
    if (typeof event !== 'string') return Promise.reject(badEventName(event));
    if (this.current !== undefined || this.stopped) return this.sendLater(event, payload);
    const result = this.handle(eventMacrostep(this.core, this.latest, event, payload, this.nextMode()));
    this.drain();
    return Promise.resolve(result);
  }

  subscribe(listener: Listener): () => void {
    if (typeof listener !== 'function') throw new WorkflowError('invalid_argument', 'subscribe takes a function.');
    let isSubscribed = true;
    const own: Listener = (runtime) => isSubscribed && listener(runtime);
    this.listeners = [...this.listeners, own];
    return () => {
      isSubscribed = false;
      this.listeners = this.listeners.filter((each) => each !== own);
    };
  }

  waitFor(goal: unknown, options: WaitOptions = {}): Promise<Runtime> {
    return waitFor(this, this.signals.sharedSignal, this.core.settings.clock, goal, options);
  }

  stop(): void {
    this.halt();
    this.invocations?.abandon(stoppedError());
  }

  async cancel(): Promise<void> {
    this.halt();
    this.invocations?.cancelAll();
    await this.invocations?.whenCompensated();
  }

  private halt(): void {
    if (this.stopped) return;
    for (const signals of [this.signals, this.eventSignals, ...(this.announcing ?? [])]) signals?.abort(stoppedError());
    this.schedule?.follow([]);
    this.offers?.reset();
    this.abandon?.();
    for (let message = this.mailbox?.take(); message !== undefined; message = this.mailbox?.take()) {
      message.resolve(this.refusal(stoppedError()));
    }
  }

  private sendLater(event: string, payload: unknown): Promise<Result> {
    const { mailboxLimit } = this.core.settings;
    if (!this.stopped && (this.mailbox?.size ?? 0) >= mailboxLimit) {
      const message = `${mailboxLimit} events are already waiting for this actor (mailboxLimit).`;
      return Promise.resolve(this.refusal(new WorkflowError('limit_exceeded', message)));
    }
    const section = this.writing ?? this.current;
    const isSelfSend = section !== undefined && (this.isOnStack || isCalledFrom(section));
    let isWithdrawn = false;
    const sent = this.post(() =>
      isWithdrawn ? undefined : eventMacrostep(this.core, this.latest, event, payload, this.nextMode()),
    );
    return isSelfSend ? refuseToBeAwaited(sent, section, event, () => (isWithdrawn = true)) : sent;
  }

  private async fire(timer: Timer): Promise<void> {
    const isLive = (): boolean => this.latest.timers.includes(timer);
    const result = await this.post(() =>
      isLive() ? timerMacrostep(this.core, this.latest, timer, this.nextMode()) : undefined,
    );
    if (!isLive() || this.stopped) return;
    this.timers().retry(timer);
    // No caller gets this result, so without a listener it would go unseen.
    if (result.status === 'error' && !this.core.observers.hears('error')) {
      warn(`A timer failed, and will be tried again. ${result.error.message}`);
    }
  }

  private followInvocations(cause?: Macrostep): void {
    if (this.stopped) return;
    this.invocations ??= new (INVOCATIONS.get().RunningInvocations)(
      this.core,
      pauseAfter,
      (...end) => void this.deliver(...end),
      (...child) => startActor(this.core, ...child),
    );
    this.invocations.follow(this.latest, cause);
  }

  /** Hands an invocation's outcome to the execution, and again after a pause for as long as that fails. */
  private async deliver(invocation: Invocation, outcome: InvocationOutcome | WorkflowError): Promise<void> {
    const isUnheard = (): boolean => !this.core.observers.hears('error');
    if (outcome instanceof WorkflowError)
      return isUnheard() ? warn(`An invocation failed, and has no onError. ${outcome.message}`) : undefined;
    const isLive = (): boolean => this.latest.invocations.includes(invocation) && !this.stopped;
    for (let failures = 1; isLive(); failures++) {
      const result = await this.post(() =>
        isLive() ? outcomeMacrostep(this.core, this.latest, invocation, outcome, this.nextMode()) : undefined,
      );
      if (result.status !== 'error' || !isLive()) return;
      if (isUnheard()) warn(`The outcome of an invocation will be handled again. ${result.error.message}`);
      await this.signals.sleep(this.core.settings.clock, pauseAfter(failures));
    }
  }

  private post(open: Message['open']): Promise<Result> {
    if (this.stopped) return Promise.resolve(this.refusal(stoppedError()));
    return new Promise((resolve) => {
      (this.mailbox ??= new Mailbox()).put({ open, resolve, asSender: inThisContext((work) => work()) });
      this.drain();
    });
  }

  private drain(): void {
    while (this.current === undefined) {
      if (this.latest.details.deferred !== EMPTY_LIST && this.offerDeferred()) continue;
      const message = this.mailbox?.take();
      if (message === undefined) return;
      message.asSender(() => {
        const macrostep = message.open();
        message.resolve(macrostep === undefined ? { status: 'ok', runtime: this.latest } : this.handle(macrostep));
      });
    }
  }

  /** Begins on the next deferred event, if one is due. Those go ahead of the mailbox, since they were sent earlier. */
  private offerDeferred(): boolean {
    this.offers ??= new DeferredSchedule(this.core.settings.clock, () => this.drain());
    const kept = this.stopped ? undefined : this.offers.next(this.latest);
    if (kept === undefined) return false;
    void outsideAnyContext(() => this.handle(deferredMacrostep(this.core, this.latest, kept, this.nextMode())));
    return true;
  }

  private onDeferredFailure(kept: DeferredEvent, error: WorkflowError): void {
    warnOfDeferred(this.core, kept.event, error);
    if (this.latest.details.deferred.includes(kept) && !this.stopped) this.offers?.retry(kept);
  }

  private nextMode(): RunMode {
    const mode = { sync: false, signals: (this.eventSignals = new AbortScope()), isExclusive: true };
    return this.model === undefined ? mode : { ...mode, isOnModel: true };
  }

  private handle(macrostep: Macrostep): MaybePromise<Result> {
    this.current = macrostep;
    this.isOnStack = true;
    const outcome = this.model === undefined ? macrostep.run() : this.model.run(macrostep);
    this.isOnStack = false;
    if (outcome instanceof Promise) return this.handleLater(outcome, macrostep);
    return macrostep.effects === undefined && this.model === undefined && !this.stopped
      ? this.adopt(outcome, macrostep)
      : this.commit(outcome, macrostep);
  }

  private handleLater(outcome: Promise<Result>, macrostep: Macrostep): Promise<Result> {
    return new Promise((resolve) => {
      this.abandon = () => resolve(this.refusal(stoppedError()));
      if (this.stopped) this.abandon();
      void outcome.then((result) => {
        // From here on a stop is too late, since the event's writes may be committed.
        this.abandon = undefined;
        resolve(this.commit(result, macrostep));
        this.drain();
      });
    });
  }

  private commit(outcome: Result, macrostep: Macrostep): MaybePromise<Result> {
    if (this.stopped) return this.refusal(stoppedError());
    const persisted = hasWrites(macrostep)
      ? this.write(outcome, macrostep)
      : (this.model?.commit(macrostep, outcome) ?? outcome);
    if (!(persisted instanceof Promise)) return this.adopt(persisted, macrostep);
    return persisted.then((result) => {
      const adopted = this.adopt(result, macrostep);
      this.drain();
      return adopted;
    });
  }

  private write(outcome: Result, macrostep: Macrostep): MaybePromise<Result> {
    const isOpen = (): boolean => this.writing === writing;
    const writing: CriticalSection = (this.writing = {
      get isOver() {
        return !isOpen();
      },
    });
    const commit = (): MaybePromise<Result> =>
      this.model?.commit(macrostep, outcome) ?? commitInMemory(macrostep, outcome);
    return callWithin(writing, commit, []) as MaybePromise<Result>;
  }

  /** The next event does not wait for `afterCommit` callbacks, so one of those may await a send. */
  private adopt(result: Result, macrostep: Macrostep): MaybePromise<Result> {
    const { timers, invocations } = this.latest;
    this.writing = undefined;
    this.latest = result.runtime as Snapshot;
    if (this.latest.timers !== timers && !this.stopped) this.timers().follow(this.latest.timers);
    if (this.latest.invocations !== invocations) this.followInvocations(macrostep);
    if (result.status !== 'error' && this.listeners.length > 0) this.notify();
    if (result.status === 'error' && macrostep.offered) this.onDeferredFailure(macrostep.offered, result.error);
    const pending = announce(macrostep);
    const signals = this.eventSignals as AbortScope;
    this.current = this.eventSignals = undefined;
    return pending === undefined ? result : this.afterAnnouncing(pending, signals, result);
  }

  private async afterAnnouncing(pending: Promise<unknown>, signals: AbortScope, result: Result): Promise<Result> {
    (this.announcing ??= new Set()).add(signals);
    await pending;
    this.announcing.delete(signals);
    return result;
  }

  private notify(): void {
    const { latest } = this;
    for (const listener of this.listeners) callSafely('A subscriber', () => listener(latest));
  }

  private timers(): TimerSchedule {
    return (this.schedule ??= new TimerSchedule(
      this.core.settings.clock,
      (timer) => void outsideAnyContext(() => this.fire(timer)),
    ));
  }

  private refusal(error: WorkflowError): Result {
    return { status: 'error', runtime: this.latest, error };
  }
}

/** Rejects with the error of a start that fails. */
export async function startActor(core: Core, definition: unknown, options: StartOptions): Promise<LiveActor> {
  const result = await runAndCommit(startMacrostep(core, definition, options, ASYNC));
  if (result.status === 'error') throw result.error;
  const actor = new LiveActor(core, Snapshot.of(result.runtime));
  await actor.start();
  return actor;
}

function stoppedError(): WorkflowError {
  return new WorkflowError('actor_stopped', 'The actor has been stopped.');
}
