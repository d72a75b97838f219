import type { Pending } from '../../async/maybe-promise';
import { FLOW_EVENT } from '../../compiler/compile';
import { WorkflowError } from '../../errors/workflow-error';
import type { Trigger } from '../../statechart/trigger';
import type { Phase } from '../link/program';
import { isAvailable } from '../snapshot/projection';
import { notAllowed, unknownEvent } from './refusals';
import { Aftermath, type Queued, type Turn } from './turn';

/** How many of the last passes before the limit are looked at, to name the cycle. */
const WATCHED_PASSES = 32;

/** Makes the caller's event the subject of the first pass, or throws its refusal. */
export function beginEvent(turn: Turn): void {
  const { configuration } = turn;
  const reaction = configuration.reactionToEvent(configuration.current === null ? FLOW_EVENT : turn.event);
  if (reaction === undefined) throw unknownEvent(turn);
  if (!isAvailable(reaction, turn.ledger)) throw notAllowed(turn);
  turn.reaction = reaction;
  turn.accepted = turn.event;
}

export function beginTrigger(turn: Turn, trigger: Trigger): void {
  turn.reaction = turn.configuration.reactionTo(trigger);
}

/** Runs the step, and again for each eventless transition and raised event, until the execution is at rest. */
export function runToCompletion(turn: Turn, start: number): Pending {
  const { phases } = turn.program;
  let index = start;
  do {
    for (; index < phases.length; index++) {
      const pending = (phases[index] as Phase)(turn);
      if (pending !== undefined) return resume(pending, turn, index + 1);
    }
    index = 0;
  } while ((turn.aftermath !== undefined || turn.configuration.hasEventless) && beginNextPass(turn));
  return undefined;
}

function resume(pending: Promise<unknown>, turn: Turn, next: number): Pending {
  return pending.then(() => runToCompletion(turn, next));
}

function beginNextPass(turn: Turn): boolean {
  const { configuration, reaction, move } = turn;
  if (configuration.done) return false;
  const aftermath = (turn.aftermath ??= new Aftermath());
  const foundNoEventless = reaction?.trigger.kind === 'always' && move === undefined;
  if (aftermath.passes > 0 && !foundNoEventless) count(turn, aftermath);
  aftermath.passes++;
  turn.move = turn.accepted = aftermath.undo = undefined;

  if (configuration.hasEventless && !foundNoEventless) {
    beginTrigger(turn, configuration.chart.always);
    return true;
  }
  const queued = aftermath.queue[aftermath.taken++];
  if (queued !== undefined) beginQueued(turn, queued, aftermath);
  return queued !== undefined;
}

function beginQueued(turn: Turn, queued: Queued, aftermath: Aftermath): void {
  if ('trigger' in queued) {
    [turn.event, turn.payload] = [queued.trigger.name, undefined];
    return beginTrigger(turn, queued.trigger);
  }
  [turn.event, turn.payload] = [queued.event, queued.payload];
  const reaction = turn.configuration.reactionToEvent(queued.event);
  turn.reaction = reaction !== undefined && isAvailable(reaction, turn.ledger) ? reaction : undefined;
  if (turn.reaction !== undefined) turn.accepted = queued.event;

  const { context, ledger } = turn;
  const [raised, deferred] = [aftermath.queue.length, turn.effects?.length ?? 0];
  aftermath.undo = () => {
    [turn.context, turn.ledger] = [context, ledger];
    aftermath.queue.splice(raised);
    turn.effects?.splice(deferred);
  };
}

function count(turn: Turn, aftermath: Aftermath): void {
  const { transitionLimit } = turn.core.settings;
  const { lastPasses } = aftermath;
  if (++aftermath.transitions <= transitionLimit - WATCHED_PASSES) return;

  const transitions =
    turn.move?.transitions.map(({ from, to }) => `${String(from)} → ${String(to)}`).join(' and ') ?? 'no move';
  lastPasses.add(`${transitions} (${turn.reaction?.trigger.name ?? turn.event})`);
  if (aftermath.transitions <= transitionLimit) return;
  const message = `More than ${transitionLimit} raised or eventless transitions (transitionLimit), round: ${[...lastPasses].join(', ')}.`;
  throw new WorkflowError('limit_exceeded', message);
}
