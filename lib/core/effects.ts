import { attempt, inOrder, isThenable, type Pending } from '../async/maybe-promise';
import { warn } from '../errors/warn';
import { WorkflowError } from '../errors/workflow-error';
import type { BreakpointHit, HistoryEntry } from '../execution/entries';
import { unexpectedPromise } from '../handler/handler';
import { messageOf } from '../values/thrown';
import type { Core } from './core';
import type { Request } from './dispatcher';
import type { Report, Reports } from './observers';
import { transact } from './transaction';

/** A function that a handler passed to `step.inTransaction` or `step.afterCommit`. */
export interface Callback {
  readonly type: 'inTransaction' | 'afterCommit';
  readonly run: (tx?: unknown) => unknown;
  /** The event whose handler asked for it, which may be one that was raised. */
  readonly event: string;
}

/** Something that must happen only if its event is committed: within the commit, or after it. */
export type Effect =
  | Callback
  | { readonly type: 'request'; readonly request: Request; readonly event: string }
  | { readonly type: 'transition'; readonly entry: HistoryEntry }
  | { readonly type: 'breakpoint'; readonly entry: BreakpointHit }
  | { readonly type: 'error'; readonly entry: Omit<Reports['error'], keyof Report> };

/** A macrostep or a flow's call that has run, and whose effects wait for its driver. */
export interface EffectSource {
  readonly core: Core;
  readonly sync: boolean;
  readonly subject: Report;
  /** In the order in which they came about. `undefined` when there are none. */
  readonly effects: readonly Effect[] | undefined;
  reportError(error: WorkflowError, event: string): void;
  redact(error: WorkflowError): WorkflowError;
}

export function hasWrites({ effects }: EffectSource): boolean {
  return effects?.some(({ type }) => type === 'inTransaction') ?? false;
}

/** What handlers asked for through `step.enqueue` and `step.start`, in order. */
export function requestsOf({ effects = [] }: EffectSource): { readonly request: Request; readonly event: string }[] {
  return effects.filter((effect) => effect.type === 'request');
}

/** Runs what handlers passed to `step.inTransaction`, in order. */
export function write(source: EffectSource, tx: unknown): Pending {
  const failed = (cause: unknown): never => {
    throw new WorkflowError('action_failed', `A write in step.inTransaction failed: ${messageOf(cause)}`, { cause });
  };
  const writeOne = (effect: Effect): Pending => {
    if (effect.type !== 'inTransaction') return undefined;
    const { run } = effect;
    const result = attempt(() => ({ value: run(tx) }), failed) as { value: unknown };
    if (!isThenable(result.value)) return undefined;
    if (source.sync) throw unexpectedPromise('write in', 'step.inTransaction', result.value);
    return Promise.resolve(result.value).catch(failed);
  };
  return inOrder(source.effects ?? [], writeOne, source);
}

/** Like `write`, for a driver that has no transaction of its own. */
export function writeInEngineTransaction(source: EffectSource): Pending {
  if (!hasWrites(source)) return undefined;
  const { transaction } = source.core.settings;
  if (transaction !== undefined) return transact(transaction, source.sync, (tx) => write(source, tx));
  const message =
    "A handler used step.inTransaction, and there is no transaction. Pass 'transaction' to trigger or to new Engine().";
  throw new WorkflowError('transaction_failed', message);
}

/** Tells listeners, then runs `afterCommit` callbacks, in order. The event stands, so a failure here is only reported. */
export function announce(source: EffectSource): Pending {
  if (source.effects === undefined) return undefined;
  for (const effect of source.effects) {
    if (!('entry' in effect)) continue;
    const { observers } = source.core;
    // A failed event is in its caller's result. Nobody but a listener learns of a raised event that does not exist.
    if (effect.type === 'error' && !observers.hears('error')) warn(effect.entry.error.message);
    else observers.emit(effect.type, { ...source.subject, ...effect.entry });
  }
  return inOrder(source.effects, runAfterCommit, source);
}

function runAfterCommit(effect: Effect, source: EffectSource): Pending {
  if (effect.type === 'request') return effect.request.announce();
  if (effect.type !== 'afterCommit') return undefined;
  const { run } = effect;
  const failed = (cause: unknown): undefined => {
    const error = new WorkflowError('after_commit_failed', `An afterCommit callback failed: ${messageOf(cause)}`, {
      cause,
    });
    if (source.core.observers.hears('error')) source.reportError(error, effect.event);
    else warn(source.redact(error).message);
    return undefined;
  };
  return attempt(() => {
    const result = run();
    const pending = isThenable(result) ? Promise.resolve(result).then(undefined, failed) : undefined;
    return source.sync ? undefined : pending;
  }, failed) as Pending;
}
