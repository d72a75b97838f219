import { badEventName } from '../../errors/check-arguments';
import type { WorkflowError } from '../../errors/workflow-error';
import type { DeferredEvent } from '../../execution/deferred-event';
import type { HistoryEntry } from '../../execution/entries';
import type { Invocation } from '../../execution/invocation';
import { FIRST_CALL } from '../../handler/call-id';
import { Replacement, type Wait } from '../../handler/outcomes';
import type { Configuration, MicrostepPlan, Reaction } from '../../statechart/chart';
import type { StateNode } from '../../statechart/state-node';
import { deepFreeze } from '../../values/deep-freeze';
import { EMPTY_OBJECT } from '../../values/empty';
import { mergeContext } from '../../values/merge-context';
import { isClassless, setOwn } from '../../values/plain-object';
import type { Core } from '../core';
import type { Program } from '../link/program';
import type { RunMode } from '../run-mode';
import { Scope } from '../scope';
import { answersAfterPatch, withoutStep } from '../snapshot/answers';
import type { BoundedList } from '../snapshot/bounded-list';
import type { Details } from '../snapshot/details';
import type { Snapshot } from '../snapshot/snapshot';
import { StepView } from '../step-view';
import { InternalQueue, type InternalEvent } from './internal-queue';

const SLOTS_IN_BITS = 30;

/**
 * The next snapshot, while a macrostep makes it. Nothing outside sees the draft, and nothing in `before` is changed, so
 * an event is undone by dropping its draft.
 */
export class Draft extends Scope {
  readonly program: Program;
  readonly now: number;

  configuration: Configuration;
  context: object;
  details: Details;
  historyEntries: BoundedList<HistoryEntry>;
  /** The context that a failure leaves, which in a wizard has the valid payload merged in. */
  keptContext: object;
  /** The answers that go with `keptContext`, once a wizard has merged its input. */
  keptAnswers: Details['answers'] | undefined = undefined;
  /** It lapses if the same event goes on to leave its state. */
  wait: { readonly info: unknown; readonly state: StateNode | undefined } | undefined = undefined;
  /** Made only for a macrostep that has more than one microstep. */
  queue: InternalQueue | undefined = undefined;

  /** What the current microstep reacts to. `undefined` once the rest of the microstep is to be skipped. */
  reaction: Reaction | undefined = undefined;
  /** The transitions that the current microstep takes. */
  plan: MicrostepPlan | undefined = undefined;
  /** The declared event that the current microstep has accepted, for breakpoints. */
  accepted: string | undefined = undefined;
  /** Why the macrostep failed, once it has. A refusal is put here and not thrown, since a throw costs several events. */
  failure: WorkflowError | undefined = undefined;
  /** The invocation whose outcome this is. */
  finishes: Invocation | undefined = undefined;
  /** The deferred event that this offers again. */
  declare offered?: DeferredEvent;
  /** Whether the event is kept for later, and not handled. Neither field is set by default, so other events pay for neither. */
  declare isDeferred?: true;
  private lastStep: StepView | undefined = undefined;
  /** A bit for each of the first slots whose handler has been called, so that most events need no map to count calls. */
  private calledSlots = 0;

  constructor(
    core: Core,
    public before: Snapshot,
    mode: RunMode,
    readonly kind: 'init' | 'event' | 'timer' | 'outcome',
    /** What the caller sent. `event` is what the current microstep is about. */
    readonly cause: string,
    payload: unknown,
  ) {
    super(core, before.execution, mode, cause, payload);
    this.program = core.linker.programFor(before.execution.workflow);
    this.now = core.settings.clock.now();
    this.configuration = before.configuration;
    this.context = this.keptContext = before.context;
    this.details = before.details;
    this.historyEntries = before.historyEntries;
  }

  get mayWait(): boolean {
    return true;
  }

  get memos(): Details['memos'] {
    return this.details.memos;
  }

  get waiting(): unknown {
    return this.before.waiting;
  }

  /** Whether the current microstep is about what the caller sent, and not about what followed from it. */
  get isFirstMicrostep(): boolean {
    return this.queue === undefined || this.queue.microsteps === 0;
  }

  /** The step for the next call of a guard or hook. Those of one transition would get equal steps, so they share one. */
  stepOf(slot: number, from: string | null, to: string | null): StepView {
    const call = this.countSlot(slot);
    if (call !== FIRST_CALL) return new StepView(this, from, to, EMPTY_OBJECT, this, call);
    const last = this.lastStep;
    const fits = last?.from === from && last.to === to && last.event === this.event && last.payload === this.payload;
    return fits ? last : (this.lastStep = new StepView(this, from, to, EMPTY_OBJECT, this, call));
  }

  /** A method may be both a hook and a stage. */
  override count(name: string): number {
    const slot = this.execution.workflow.chart.handlerNames.indexOf(name);
    return slot < 0 ? super.count(name) : this.countSlot(slot);
  }

  private countSlot(slot: number): number {
    if (slot >= SLOTS_IN_BITS) return super.count(slot);
    if ((this.calledSlots & (1 << slot)) !== 0) return 1 + super.count(slot);
    this.calledSlots |= 1 << slot;
    return FIRST_CALL;
  }

  raise(event: string, payload: unknown): void {
    this.requireOpen('raise');
    if (typeof event !== 'string') throw badEventName(event);
    this.raiseInternal({ event, payload });
  }

  raiseInternal(event: InternalEvent): void {
    const { events } = (this.queue ??= new InternalQueue());
    // The limit ends the macrostep before a later event has its turn, so a flood of them is not kept.
    if (events.length <= this.core.settings.transitionLimit + 1) events.push(event);
  }

  merge(patch: object): void {
    if (patch === this.context) return;
    const changes = this.secrets === undefined ? patch : this.secrets.omitFrom(patch);
    if (this.program.dropsSkipped) this.noteReplacedAnswers(changes);
    this.context = mergeContext(this.context, changes, (this.execution.hasPlainContext ??= isClassless(this.context)));
    if (this.core.settings.freeze) (this.mode.isOnModel ? Object.freeze : deepFreeze)(this.context);
  }

  /** Takes out the keys that the new context lacks, and merges it. So the context keeps its class. */
  replace({ context }: Replacement): void {
    const fields = { ...context };
    const kept = mergeContext(this.context, EMPTY_OBJECT);
    for (const key of Reflect.ownKeys(kept)) {
      if (Object.hasOwn(fields, key)) continue;
      if (this.program.dropsSkipped) this.noteReplacedAnswers({ [key]: undefined });
      Reflect.deleteProperty(kept, key);
    }
    this.context = kept;
    this.merge(fields);
  }

  private noteReplacedAnswers(patch: object): void {
    const steps = [this.before.configuration.current, this.configuration.current];
    this.update({ answers: answersAfterPatch(this.details.answers, this.context, patch, steps) });
  }

  /** Gives each field that `step` has answered the value that it would have had without the step. */
  dropAnswersOf(step: string): void {
    const { rest, undone } = withoutStep(this.details.answers, step);
    this.update({ answers: rest });
    if (undone.size === 0) return;
    const context = mergeContext(this.context, EMPTY_OBJECT);
    for (const [field, answer] of undone) {
      if ('earlier' in answer) setOwn(context, field, answer.earlier);
      else Reflect.deleteProperty(context, field);
    }
    this.context = this.core.settings.freeze ? deepFreeze(context) : context;
  }

  update(changes: Partial<Details>): void {
    this.details = { ...this.details, ...changes };
  }

  startWaiting(wait: Wait<unknown>, state: StateNode | undefined): void {
    this.wait = { info: wait.info, state };
    if (wait.patch instanceof Replacement) this.replace(wait.patch as Replacement);
    else if (typeof wait.patch === 'object' && wait.patch !== null) this.merge(wait.patch);
  }
}
