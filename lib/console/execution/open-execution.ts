import type { Checkpoint } from '../../checkpoint';
import type { Snapshot } from '../../core';
import type { Outline } from '../../durable/detail-store';
import { peek, restoreSnapshot } from '../../durable/records/stored-snapshot';
import type { RunnerContext, Target } from '../../durable/runner-context';
import type { ExecutionRow } from '../../durable/store';
import { WorkflowError } from '../../errors/workflow-error';
import type { DeferredEvent } from '../../execution/deferred-event';
import { notFound } from '../http-error';
import { recentValuesBy } from './recent-values';

/** What a checkpoint holds: after today's migrations or, if today's definition cannot open it, as it is stored. */
export interface Content extends Pick<Checkpoint, 'context' | 'lastResult' | 'halt' | 'parent' | 'timers'> {
  readonly snapshot?: Snapshot;
  readonly unreadable?: WorkflowError;
  /** The length of the stored text. */
  readonly size: number;
  readonly leaves: readonly string[];
  readonly deferred: readonly Pick<DeferredEvent, 'event' | 'payload' | 'at'>[];
}

/** An execution as of one revision. */
export interface Opened {
  readonly target: Target;
  readonly row: Outline;
  readonly content: Content;
}

const contentsOf = recentValuesBy<Content>();

export async function outlineOf({ store }: RunnerContext, { key }: Target): Promise<Outline> {
  const row = await store.details.outline(key);
  if (row === undefined) throw notFound('execution');
  return row;
}

/** Reads the checkpoint only if it has changed since the last time. */
export async function openExecution(runner: RunnerContext, target: Target): Promise<Opened> {
  const contents = contentsOf(runner);
  const outline = await outlineOf(runner, target);
  const known = contents.get(String(outline.id), outline.revision - outline.unchanged);
  if (known !== undefined) return { target, row: outline, content: known };

  const loaded = await runner.store.load(target.key, { head: true });
  if (loaded === undefined) throw notFound('execution');
  const { row, lastTry } = loaded;
  const [key, version] = [String(row.id), row.revision - row.unchanged];
  // A page asks for several things at once, so another request may have opened it meanwhile.
  const content =
    contents.get(key, version) ?? contents.set(key, version, row.checkpoint.length, contentOf(runner, target, row));
  return { target, row: { ...target.key, ...row, triedSince: lastTry?.since ?? null }, content };
}

function contentOf({ checkpoints }: RunnerContext, target: Target, row: ExecutionRow): Content {
  const size = row.checkpoint.length;
  try {
    const snapshot = restoreSnapshot(checkpoints, target, row);
    const { context, lastResult, timers, activeStates: leaves, details, execution } = snapshot;
    const { halt, deferred } = details;
    return { snapshot, size, context, lastResult, halt, parent: execution.parent, timers, leaves, deferred };
  } catch (thrown) {
    if (!(thrown instanceof WorkflowError)) throw thrown;
    const { context, lastResult, halt, parent, timers, activeStates, deferred } = peek(row);
    const lists = { timers: listOr(timers), leaves: listOr(activeStates), deferred: listOr(deferred) };
    return { unreadable: thrown, size, context, lastResult, halt, parent, ...lists };
  }
}

/** A damaged checkpoint may hold anything. */
function listOr<T>(list: readonly T[] | undefined): readonly T[] {
  return Array.isArray(list) ? (list as T[]).filter(Boolean) : [];
}
