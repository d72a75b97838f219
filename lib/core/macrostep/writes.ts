import { attempt, inOrder, isThenable, type Pending } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { unexpectedPromise } from '../../handler/handler';
import { messageOf } from '../../values/describe-value';
import type { Effect, Scope } from './scope';
import { transact } from './transact';

/** For an event that brings no transaction of its own, as one of `trigger` or of a runner does. */
export function writeInEngineTransaction(scope: Scope): Pending {
  if (!hasWrites(scope)) return undefined;
  const { transaction } = scope.core.settings;
  if (transaction !== undefined) return transact(transaction, scope.sync, (tx) => write(scope, tx));
  const message =
    "A handler used step.inTransaction, and there is no transaction. Pass 'transaction' to trigger or to new Engine().";
  throw new WorkflowError('transaction_failed', message);
}

export function hasWrites({ effects }: Scope): boolean {
  return effects?.some(({ when }) => when === 'inTransaction') ?? false;
}

/** Runs what handlers passed to `step.inTransaction`, in order. */
export function write(scope: Scope, tx: unknown): Pending {
  const failed = (cause: unknown): never => {
    throw new WorkflowError('action_failed', `A write in step.inTransaction failed: ${messageOf(cause)}`, { cause });
  };
  const writeOne = ({ when, run }: Effect): Pending => {
    if (when !== 'inTransaction') return undefined;
    const result = attempt(() => ({ value: run(tx) }), failed) as { value: unknown };
    if (!isThenable(result.value)) return undefined;
    if (scope.sync) throw unexpectedPromise('write in', 'step.inTransaction', result.value);
    return Promise.resolve(result.value).catch(failed);
  };
  return inOrder(scope.effects ?? [], writeOne, scope);
}
