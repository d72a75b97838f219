import type { HistoryEntry } from '../../execution/entries';
import type { Wait } from '../../handler/outcomes';
import type { Configuration } from '../../statechart/configuration';
import type { MicrostepPlan } from '../../statechart/plan-microstep';
import type { Reaction } from '../../statechart/reaction';
import type { StateNode } from '../../statechart/state-node';
import type { Trigger } from '../../statechart/trigger';
import { deepFreeze } from '../../values/deep-freeze';
import { isPlainObject } from '../../values/plain-object';
import type { Core } from '../core';
import type { Program } from '../link/program';
import type { Report, Reports } from '../observers';
import { NOTHING, type Ledger } from '../snapshot/ledger';
import { mergeContext } from '../snapshot/merge-context';
import type { Snapshot } from '../snapshot/snapshot';
import type { Trail } from '../snapshot/trail';
import { badEventName } from './refusals';
import { Scope, type Drive } from './scope';
import { StepView } from './step-view';

/** An event that a handler raised, or the news that a state's children have finished. */
export type Queued = { readonly event: string; readonly payload: unknown } | { readonly trigger: Trigger };

/** What only an event that takes more than one pass through the step needs. */
export class Aftermath {
  readonly queue: Queued[] = [];
  taken = 0;
  passes = 0;
  /** The passes that count towards the limit: all but the first, and those that found no eventless transition. */
  transitions = 0;
  /** The last passes before the limit, to name the cycle. */
  readonly lastPasses = new Set<string>();
  /** Undoes what a raised event's route and action did, should its guards then refuse it. */
  undo: (() => void) | undefined = undefined;
}

/**
 * One event in progress: a draft of the next runtime. Nothing outside sees the draft, and nothing in `before` is
 * changed, so an event is undone by dropping its turn.
 */
export class Turn extends Scope {
  readonly program: Program;
  readonly now: number;

  configuration: Configuration;
  context: object;
  ledger: Ledger;
  moves: Trail<HistoryEntry>;
  /** The context that a failure leaves, which in a wizard has the valid payload merged in. */
  keptContext: object;
  /** It lapses if the same event goes on to leave its state. */
  wait: { readonly info: unknown; readonly state: StateNode | undefined } | undefined = undefined;
  aftermath: Aftermath | undefined = undefined;

  /** What the current pass through the step is about. `undefined` once the rest of the pass is to be skipped. */
  reaction: Reaction | undefined = undefined;
  /** The move that the current pass has made. */
  move: MicrostepPlan | undefined = undefined;
  /** The declared event that the current pass has accepted, for breakpoints. */
  accepted: string | undefined = undefined;
  private lastStep: StepView | undefined = undefined;

  constructor(
    core: Core,
    readonly before: Snapshot,
    drive: Drive,
    readonly kind: 'init' | 'event' | 'timer',
    /** What the caller sent. `event` is what the current pass is about. */
    readonly cause: string,
    payload: unknown,
  ) {
    super(core, before.execution, drive, cause, payload);
    this.program = core.linker.programFor(before.execution.workflow);
    this.now = core.settings.clock.now();
    this.configuration = before.configuration;
    this.context = this.keptContext = before.context;
    this.ledger = before.ledger;
    this.moves = before.moves;
  }

  get mayWait(): boolean {
    return true;
  }

  get memos(): Ledger['memos'] {
    return this.ledger.memos;
  }

  get waiting(): unknown {
    return this.before.waiting;
  }

  /** Whether the current pass is about what the caller sent, and not about what followed from it. */
  get isFirstPass(): boolean {
    return this.aftermath === undefined || this.aftermath.passes === 0;
  }

  /** A transition's guards and hooks would get equal steps, so they get the same one. */
  stepOf(from: string | null, to: string | null): StepView {
    const last = this.lastStep;
    const fits = last?.from === from && last.to === to && last.event === this.event && last.payload === this.payload;
    return fits ? last : (this.lastStep = new StepView(this, from, to, NOTHING, this));
  }

  raise(event: string, payload: unknown): void {
    this.requireOpen('raise');
    if (typeof event !== 'string') throw badEventName(event);
    this.enqueue({ event, payload });
  }

  enqueue(queued: Queued): void {
    (this.aftermath ??= new Aftermath()).queue.push(queued);
  }

  merge(patch: object): void {
    if (patch === this.context) return;
    this.context = mergeContext(this.context, patch, (this.execution.hasPlainContext ??= isPlainObject(this.context)));
    if (this.core.settings.freeze) (this.drive.isOnModel ? Object.freeze : deepFreeze)(this.context);
  }

  note(changes: Partial<Ledger>): void {
    this.ledger = { ...this.ledger, ...changes };
  }

  /** Listeners hear of a change only once it is committed. */
  report<Name extends 'transition' | 'breakpoint'>(name: Name, details: Omit<Reports[Name], keyof Report>): void {
    this.defer('report', () => this.core.observers.emit(name, { ...this.subject, ...details } as Reports[Name]));
  }

  startWaiting(wait: Wait<unknown>, state: StateNode | undefined): void {
    this.wait = { info: wait.info, state };
    if (typeof wait.patch === 'object' && wait.patch !== null) this.merge(wait.patch);
  }
}
