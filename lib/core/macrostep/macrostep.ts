import { andThen, inOrder, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { badEventName } from '../../errors/check-arguments';
import { keptEventName } from '../../errors/error-text';
import { WorkflowError } from '../../errors/workflow-error';
import type { DeferredEvent } from '../../execution/deferred-event';
import type { Invocation, InvocationOutcome } from '../../execution/invocation';
import { timersAfter, type Timer } from '../../execution/timer';
import type { Decision, MicrostepPlan } from '../../statechart/chart';
import { NO_TASKS, type Task } from '../../statechart/tasks';
import type { Trigger } from '../../statechart/trigger';
import type { Core } from '../core';
import type { EffectSource } from '../effects';
import { copyPayload } from '../payload/stored-instances';
import type { RunMode } from '../run-mode';
import type { CriticalSection } from '../self-send';
import { withoutDeferred } from '../snapshot/deferred';
import { snapshotBeforeStart, type StartOptions } from '../snapshot/new-execution';
import { isAvailable } from '../snapshot/projection';
import type { Result } from '../snapshot/runtime';
import { Snapshot } from '../snapshot/snapshot';
import { acceptEvent } from './accept-event';
import { askGuards, runHook } from './call-handler';
import { contextMerge } from './context-merge';
import { deferOrRefuse } from './defer-event';
import { Draft } from './draft';
import { InternalQueue } from './internal-queue';
import { newInvocation, prepareInvocations, resetInvocations, setInvocations } from './invocations';
import { recordBreakpoints, recordTransitions } from './record';
import { guardRejected, unknownEvent } from './refusals';
import { failureOf, successOf } from './result';
import { dropSkippedSteps } from './skipped-steps';
import { runFlowRoute, runRouteAndActions, runStateWork } from './state-work';
import { askDeadlines, resetTimers } from './timers';

/** One event with all that follows from it, as a driver sees it. It changes nothing until the driver commits it. */
export interface Macrostep extends EffectSource, CriticalSection {
  readonly before: Snapshot;
  /** The event's name, `init`, `timer:<state>`, `onDone:<state>` or `onError:<state>`. */
  readonly cause: string;
  readonly now: number;
  readonly mode: RunMode;
  /** The invocation whose outcome it handles. Any other that it takes out of the snapshot is cancelled. */
  readonly finishes: Invocation | undefined;
  /** The deferred event that it offers again, if it does. */
  readonly offered?: DeferredEvent;
  /** Runs the handlers, and gives the result with the next snapshot. Never throws. Afterwards `effects` is complete. */
  run(): MaybePromise<Result>;
  /** For a driver that could not commit: drops the handlers' effects, and gives the result of a failed event. */
  fail(thrown: unknown): Result;
  /** The result once more, on a snapshot that differs from `before` only by having recorded other events that failed. */
  rebase(latest: Snapshot): Result;
}

/** Enters an execution's first states. */
export function startMacrostep(core: Core, definition: unknown, options: StartOptions, mode: RunMode): Macrostep {
  const before = snapshotBeforeStart(core, definition, options);
  const { init } = before.configuration.chart;
  const macrostep = new RunnableDraft(core, before, mode, 'init', init.name, undefined);
  if ('input' in options) {
    const { label, ir } = before.execution.workflow;
    if (ir.profile !== 'flow')
      throw new WorkflowError(
        'invalid_argument',
        `${label} is not a flow, so it starts with a 'context' and not an 'input'.`,
      );
    const invocation = newInvocation(null, 0);
    macrostep.update({
      invocations: [invocation],
      inputs: { [invocation.id]: { packet: options.input, context: before.context } },
    });
  }
  reactTo(init, macrostep);
  return macrostep;
}

/**
 * Starts an execution from a snapshot with no past. One that is in no state enters its first states. Any other stays
 * where it is, with no entry hook run, and starts the timers and invocations of its states.
 */
export function resumeMacrostep(core: Core, before: Snapshot, mode: RunMode): Macrostep {
  const { chart, states, done } = before.configuration;
  const macrostep = new RunnableDraft(core, before, mode, 'init', chart.init.name, undefined);
  if (states.length === 0) reactTo(chart.init, macrostep);
  else if (!done) {
    resetTimers({ stopsTimersOf: [], startsTimersOf: states }, macrostep);
    resetInvocations({ exited: [], entered: states }, macrostep);
  }
  return macrostep;
}

/** Gives a macrostep that has not run yet another context than that of its snapshot. */
export function setContext(macrostep: Macrostep, context: object): void {
  const draft = macrostep as RunnableDraft;
  draft.context = draft.keptContext = context;
}

/** Handles an event that a caller sent. */
export function eventMacrostep(
  core: Core,
  runtime: unknown,
  event: unknown,
  payload: unknown,
  mode: RunMode,
): Macrostep {
  const before = Snapshot.of(runtime);
  if (typeof event !== 'string') throw badEventName(event);
  return new RunnableDraft(core, before, mode, 'event', event, payload);
}

/**
 * Offers a deferred event again, with the `step.key` that it had. It is no longer kept once it is handled or refused,
 * but is after any other failure.
 */
export function deferredMacrostep(
  core: Core,
  before: Snapshot,
  { key, event }: Pick<DeferredEvent, 'key' | 'event'>,
  mode: RunMode,
): Macrostep {
  const kept = before.details.deferred.find((each) => each.key === key);
  // A stored one that a migration has since dropped has nothing to do.
  if (kept === undefined) return new RunnableDraft(core, before, mode, 'timer', event, undefined);
  const ownMode = { ...mode, key: () => key };
  const macrostep = new RunnableDraft(core, before, ownMode, 'event', kept.event, copyPayload(kept.payload));
  macrostep.offered = kept;
  macrostep.update({ deferred: withoutDeferred(before.details.deferred, kept) });
  return macrostep;
}

/** Fires a timer. The timer is spent even if its guards say no, but not if the macrostep fails. */
export function timerMacrostep(core: Core, before: Snapshot, timer: Timer, mode: RunMode): Macrostep {
  const { chart } = before.configuration;
  const macrostep = new RunnableDraft(core, before, mode, 'timer', `timer:${timer.state}`, undefined);
  // A stored timer that the definition has since lost is not in the snapshot, and has nothing to do.
  if (!before.timers.includes(timer)) return macrostep;
  macrostep.update({ timers: timersAfter(timer, before.timers, macrostep.now) });
  reactTo(chart.triggersOf(chart.state(timer.state)).timers[timer.index] as Trigger, macrostep);
  return macrostep;
}

/** Handles the outcome of an invocation that the snapshot has. That is over even if the guards say no. */
export function outcomeMacrostep(
  core: Core,
  before: Snapshot,
  invocation: Invocation,
  outcome: InvocationOutcome,
  mode: RunMode,
): Macrostep {
  const { chart } = before.configuration;
  const { state, index } = invocation;
  const [name, payload] = outcome.status === 'succeeded' ? ['onDone', outcome.packet] : ['onError', outcome.error];
  const macrostep = new RunnableDraft(
    core,
    before,
    mode,
    'outcome',
    state === null ? name : `${name}:${state}`,
    payload,
  );
  macrostep.finishes = invocation;
  setInvocations(
    before.invocations.filter((each) => each !== invocation),
    macrostep,
  );
  if (state !== null) {
    const trigger = chart.triggersOf(chart.state(state)).outcomes[index]?.[outcome.status];
    if (trigger !== undefined) reactTo(trigger, macrostep);
  } else if (outcome.status === 'failed') macrostep.update({ halt: { reason: 'failed', error: outcome.error } });
  else macrostep.update({ halt: { reason: 'completed' }, lastResult: outcome.packet });
  return macrostep;
}

class RunnableDraft extends Draft implements Macrostep {
  run(): MaybePromise<Result> {
    try {
      const isTaken = this.kind !== 'event' || acceptEvent(this);
      const pending = isTaken ? runMicrosteps(this, CONTEXT_MERGE) : deferOrRefuse(this);
      return pending === undefined ? this.result() : this.finishLater(pending);
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  fail(thrown: unknown): Result {
    return failureOf(this, thrown);
  }

  rebase(latest: Snapshot): Result {
    if (this.keptContext === this.before.context) this.keptContext = latest.context;
    this.before = latest;
    this.update({ errors: latest.details.errors });
    return this.result();
  }

  private result(): Result {
    return this.failure === undefined ? successOf(this) : this.fail(this.failure);
  }

  private finishLater(pending: Promise<unknown>): Promise<Result> {
    return pending.then(
      () => this.result(),
      (thrown: unknown) => this.fail(thrown),
    );
  }
}

// Where a microstep can go on after a handler's promise.
const CONTEXT_MERGE = 0;
const STATE_WORK = 1;
const ADVANCE = 2;
const ENTRY_ACTION = 3;
const BREAKPOINT = 4;

/**
 * Runs microsteps until the execution is at rest. The phases are those of `componentsForEngine`, but for the projection,
 * which is made when `getState` asks. A phase gives `undefined` when it is finished, or a promise if a handler gave one.
 */
function runMicrosteps(draft: Draft, firstPhase: number): Pending {
  const { profile, hasBreakpoints } = draft.program;
  let phase = firstPhase;
  let pending: Pending;
  do {
    if (profile === 'flow') {
      if (phase <= STATE_WORK && (pending = runFlowRoute(draft))) return resumeAt(BREAKPOINT, pending, draft);
    } else {
      if (phase <= CONTEXT_MERGE && (pending = contextMerge(draft))) return resumeAt(STATE_WORK, pending, draft);
      if (phase <= STATE_WORK && (pending = runStateWork(draft))) return resumeAt(ADVANCE, pending, draft);
      if (phase <= ADVANCE && (pending = advance(draft))) return resumeAt(ENTRY_ACTION, pending, draft);
      if (phase <= ENTRY_ACTION && (pending = entryAction(draft))) return resumeAt(BREAKPOINT, pending, draft);
    }
    if (hasBreakpoints) recordBreakpoints(draft);
    phase = CONTEXT_MERGE;
  } while ((draft.queue !== undefined || draft.configuration.hasEventless) && beginNextMicrostep(draft));
  return draft.details === draft.before.details ? undefined : prepareEntered(draft);
}

/** Calls the `at` and `input` methods of the states that are newly active, now that the context is as the event leaves it. */
function prepareEntered(draft: Draft): Pending {
  const asked = draft.details.timers === draft.before.timers ? undefined : askDeadlines(draft);
  if (draft.details.invocations === draft.before.invocations) return asked;
  return andThen(asked, () => prepareInvocations(draft)) as Pending;
}

function resumeAt(phase: number, pending: Promise<unknown>, draft: Draft): Pending {
  // A driver may have given up on the macrostep meanwhile.
  return pending.then(() => (draft.isOver ? undefined : runMicrosteps(draft, phase)));
}

/** Asks the guards, and takes the transitions that they let through, up to the entry hooks. */
function advance(draft: Draft): Pending {
  const { reaction } = draft;
  if (reaction === undefined || !reaction.hasTransitions) return undefined;
  const decision = askGuards(reaction.decision, draft);
  return decision instanceof Promise ? takeTransitionsLater(decision, draft) : takeTransitions(decision, draft);
}

function takeTransitionsLater(decision: Promise<Decision>, draft: Draft): Pending {
  return decision.then((late) => takeTransitions(late, draft));
}

function takeTransitions(decision: Decision, draft: Draft): Pending {
  const plan = decision.planFor(draft.details);
  if (plan === undefined) return refuse(decision, draft);
  // No handler can see the draft's states, so they can change ahead of the hooks.
  recordTransitions(plan, draft);
  return draft.program.dropsSkipped ? dropSkippedAndLeave(plan, draft) : inOrder(plan.leaving, runHook, draft);
}

function dropSkippedAndLeave({ taken, leaving }: MicrostepPlan, draft: Draft): Pending {
  return andThen(inOrder(taken, dropSkippedSteps, draft), () => inOrder(leaving, runHook, draft)) as Pending;
}

/** The guards said no. That fails the caller's event, and only drops one that followed from it. */
function refuse(decision: Decision, draft: Draft): undefined {
  if (draft.kind === 'event' && draft.isFirstMicrostep) draft.failure ??= guardRejected(draft, decision);
  else draft.queue?.undo?.();
  draft.accepted = undefined;
  return undefined;
}

/** Finishes the transitions that `advance` began: entry hooks, work on entering, and `after` hooks. */
function entryAction(draft: Draft): Pending {
  const { plan } = draft;
  return plan === undefined || plan.arriving === NO_TASKS ? undefined : inOrder(plan.arriving, runTask, draft);
}

function runTask(task: Task, draft: Draft): Pending {
  if (task.kind === 'hook') return runHook(task, draft);
  if (task.kind === 'done') {
    draft.raiseInternal({ trigger: draft.configuration.chart.triggersOf(task.state).done });
    return undefined;
  }
  const outcome = runRouteAndActions(task.state, draft);
  return outcome instanceof Promise ? outcome : undefined;
}

/** Eventless transitions come first, then internal events in order. Gives false when neither is left. */
function beginNextMicrostep(draft: Draft): boolean {
  const { configuration, reaction, plan } = draft;
  if (configuration.done || draft.failure !== undefined) return false;
  const queue = (draft.queue ??= new InternalQueue());
  const foundNoEventless = reaction?.trigger.kind === 'always' && plan === undefined;
  if (queue.microsteps++ > 0 && !foundNoEventless) {
    queue.count(draft.core.settings.transitionLimit, reaction?.trigger.name ?? draft.event, plan);
  }
  draft.plan = draft.accepted = queue.undo = undefined;

  if (configuration.hasEventless && !foundNoEventless) {
    reactTo(configuration.chart.always, draft);
    return true;
  }
  const next = queue.take();
  if (next === undefined) return false;
  if ('trigger' in next) {
    [draft.event, draft.payload] = [next.trigger.name, undefined];
    reactTo(next.trigger, draft);
  } else beginRaised(next.event, next.payload, queue, draft);
  return true;
}

function beginRaised(event: string, payload: unknown, queue: InternalQueue, draft: Draft): void {
  [draft.event, draft.payload] = [event, payload];
  const reaction = draft.configuration.reactionToEvent(event);
  if (reaction === undefined && draft.program.profile !== 'flow') {
    draft.addEffect({
      type: 'error',
      entry: { event: keptEventName(event), error: unknownEvent(draft), at: draft.now },
    });
  }
  draft.reaction = reaction !== undefined && isAvailable(reaction, draft.details) ? reaction : undefined;
  if (draft.reaction !== undefined) draft.accepted = event;

  const { context, details } = draft;
  const [raised, effects] = [queue.events.length, draft.effects?.length ?? 0];
  queue.undo = () => {
    [draft.context, draft.details] = [context, details];
    queue.events.splice(raised);
    draft.effects?.splice(effects);
  };
}

function reactTo(trigger: Trigger, draft: Draft): void {
  draft.reaction = draft.configuration.reactionTo(trigger);
}
