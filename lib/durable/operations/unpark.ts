import { keptEventName } from '../../errors/error-text';
import { WorkflowError } from '../../errors/workflow-error';
import { timersAfter } from '../../execution/timer';
import { withSameSnapshot } from '../commit';
import { CONFLICT, retryOnConflict } from '../conflict';
import type { InvocationRow } from '../invocation-rows';
import { reportHalt } from '../invocation/commands';
import type { Position } from '../invocation/position';
import { troubleOfInvocation } from '../invocation/summary';
import type { Message, StoredEntry } from '../records/log-entry';
import { amendSnapshot, haltOf, leavesOf } from '../records/stored-snapshot';
import { isSameTimer, NO_TROUBLE, troubleOf, type Trouble } from '../records/trouble';
import { nameOf, unknownExecution } from '../refusals';
import type { RunnerContext } from '../runner-context';
import type { Change, ExecutionKey, ExecutionRow, ExecutionState, Loaded, Store } from '../store';

export type UnparkAction = 'retry' | 'discard';

/** What an execution is stuck at. An event that waits for a newer worker has had no attempts. */
export type Stuck = Pick<Trouble, 'event' | 'error' | 'invocation' | 'component'> & { readonly attempts?: number };

/** What an operator's action changes, beside the log. */
interface Mending extends Pick<Change, 'settles' | 'endsTry' | 'commands'> {
  readonly stuck: Stuck;
  readonly state: Partial<ExecutionState>;
}

export interface UnparkOptions {
  /** Who does it in the console. */
  readonly by?: string;
  /** Passes over an event or a timer that is between two tries. */
  readonly parkedOnly?: boolean;
  /** Is shown the very row that will be changed, and may throw. */
  readonly check?: (row: ExecutionRow, stuck: Stuck) => Promise<void> | void;
}

/** Lets an execution that is stuck go on: with fresh attempts at what failed, or without it. Needs no definition. */
export function unpark(
  store: Store,
  key: ExecutionKey,
  action: UnparkAction,
  at: number,
  { by, parkedOnly, check }: UnparkOptions = {},
): Promise<void> {
  return retryOnConflict(key, async () => {
    const loaded = await store.load(key, { head: true });
    if (loaded === undefined) throw unknownExecution(key);
    const { row } = loaded;
    const ofQueue = parkedOnly && row.retryAt !== null ? undefined : mendQueue(loaded, action, at);
    const mending = ofQueue ?? mendInvocations(row, await store.invocations.of([row.id]), action);
    if (mending === undefined && action === 'retry' && haltOf(row)?.reason === 'failed') {
      const message = `The flow ${nameOf(key)} has failed and cannot continue: it was compensated, its children were stopped, or its parent was told of the failure. Start a new one.`;
      throw new WorkflowError('not_allowed', message);
    }
    if (mending === undefined) {
      throw new WorkflowError(
        'not_allowed',
        `The execution ${nameOf(key)} has no failed event or timer to ${action}, and no parked invocation.`,
      );
    }

    const { stuck, state, ...rest } = mending;
    await check?.(row, stuck);
    const states = leavesOf(row);
    // A discarded event's key gets this entry, so whoever repeats the key is told that the event failed.
    const outcome =
      action === 'retry' ? ({ status: 'ok' } as const) : ({ status: 'error', error: stuck.error } as const);
    const entry: StoredEntry = {
      at,
      source: 'operator',
      event: `${action}:${stuck.event}`,
      by,
      from: states,
      to: states,
      ...outcome,
    };
    const unchanged = row.unchanged + (state.checkpoint === undefined ? 1 : 0);
    const change = {
      key,
      base: row,
      state: { ...withSameSnapshot(row, at), ...state, unchanged },
      entry: JSON.stringify(entry),
      ...rest,
    };
    return (await store.commit(change)) ? undefined : CONFLICT;
  });
}

/** Also wakes those who wait for the execution in this process. */
export async function unparkAndTell(
  { calls, changes, core, store }: RunnerContext,
  key: ExecutionKey,
  action: UnparkAction,
  options?: UnparkOptions,
): Promise<void> {
  await calls.admitWrite(() => unpark(store, key, action, core.settings.clock.now(), options));
  changes.changed(key);
}

function mendQueue({ row, head }: Loaded, action: UnparkAction, at: number): Mending | undefined {
  const message = head === undefined ? undefined : (JSON.parse(head) as Message);
  const stuck = troubleOf(row) ?? (action === 'discard' ? awaitingVersion(row, message) : undefined);
  if (stuck === undefined) return undefined;
  if (action === 'retry') return { stuck, state: NO_TROUBLE, endsTry: true };
  if (stuck.deferred !== undefined) {
    const amended = amendSnapshot(row, ({ deferred = [] }) => {
      const others = deferred.filter(({ key }) => key !== stuck.deferred);
      return { deferred: others.length > 0 ? others : undefined };
    });
    return { stuck, state: { ...NO_TROUBLE, ...amended }, endsTry: true };
  }
  if (stuck.timer === undefined && message !== undefined) {
    return {
      stuck,
      state: { ...NO_TROUBLE, handled: row.handled + 1 },
      settles: message.idempotencyKey,
      endsTry: true,
    };
  }
  const amended = amendSnapshot(row, ({ timers }) => {
    const spent = timers.find((timer) => isSameTimer(timer, stuck.timer));
    return { timers: spent === undefined ? timers : timersAfter(spent, timers, at) };
  });
  return { stuck, state: { ...NO_TROUBLE, ...amended, timersSpent: row.timersSpent + 1 }, endsTry: true };
}

/** `retry` resumes all that are parked. `discard` gives up the first: its next compensation, or else its route. */
function mendInvocations(
  row: ExecutionRow,
  invocations: readonly InvocationRow[],
  action: UnparkAction,
): Mending | undefined {
  const parked = invocations.filter(({ trouble }) => trouble !== null);
  const [first] = parked;
  if (first === undefined) return undefined;
  const stuck = troubleOfInvocation(first) as Trouble;
  const { id, state, index, cancelled } = first;
  const position = JSON.parse(first.position) as Position;

  if (action === 'retry') {
    const commands = parked.map((each) => ({ type: 'resume', id: each.id, position: each.position }) as const);
    const isFailedFlow = state === null && row.done && !cancelled;
    return {
      stuck,
      commands,
      state: isFailedFlow ? amendSnapshot(row, () => ({ halt: undefined, invocations: [{ id, state, index }] })) : {},
    };
  }
  if (isStuckAtCompensation(first)) {
    return {
      stuck,
      state: {},
      commands: [{ type: 'resume', id, position: JSON.stringify({ ...position, skipsCompensation: true }) }],
    };
  }
  const { code, message } = stuck.error;
  const amended = amendSnapshot(row, (checkpoint) => ({
    invocations: checkpoint.invocations?.filter((each) => each.id !== id),
    // A flow is nothing but its invocation.
    ...(state === null &&
      !row.done && { halt: { reason: 'failed', error: { code, message, component: stuck.component ?? '' } } }),
  }));
  const reports = amended.done && !row.done ? reportHalt({ ...row, ...amended }) : [];
  return { stuck, state: amended, commands: [{ type: 'cancel', id }, ...reports] };
}

/** Of a parked invocation: whether `discard` skips one compensation, and does not give up the route. */
export function isStuckAtCompensation({ cancelled, position }: InvocationRow): boolean {
  const { failure, toCompensate } = JSON.parse(position) as Position;
  return (cancelled || failure !== undefined) && toCompensate > 0;
}

/** After a deploy has been rolled back, the worker that an event waits for never comes. */
export function awaitingVersion(
  row: Pick<ExecutionRow, 'awaitedVersion'>,
  message: Message | undefined,
): Omit<Trouble, 'attempts' | 'retryAt'> | undefined {
  if (row.awaitedVersion === null || message?.version !== row.awaitedVersion) return undefined;
  const error = { code: 'unknown_event', message: `No worker of version ${message.version} took the event.` } as const;
  return { event: keptEventName(message.event), error };
}
