import { andThen, attempt, isThenable, type MaybePromise, type Pending } from '../async/maybe-promise';
import { WorkflowError } from '../errors/workflow-error';
import { unexpectedPromise } from '../handler/handler';
import { messageOf } from '../values/thrown';

/**
 * Runs `work` inside a transaction, hands it whatever hooks should write through, and rolls back if it rejects.
 *
 * @example
 * const transaction: Transaction = (work) => dataSource.transaction(work);
 */
export type Transaction = (work: (tx?: unknown) => Promise<void>) => unknown;

/** Runs `work` inside a user's transaction. A failure of `work` counts even if the transaction swallows it. */
export function transact(transaction: Transaction, sync: boolean, work: (tx: unknown) => Pending): Pending {
  // Refused before it starts, since it would go on to commit the writes of an event that has failed.
  if (sync && transaction.constructor.name === 'AsyncFunction') {
    throw unexpectedPromise('option', 'transaction', Promise.resolve());
  }
  let state: 'unused' | 'running' | 'done' | { readonly thrown: unknown } = 'unused';
  const tracked = (tx: unknown): MaybePromise<void> =>
    attempt(
      () => {
        state = 'running';
        return andThen<unknown, void>(work(tx), () => void (state = 'done'));
      },
      (thrown) => {
        state = { thrown };
        throw thrown;
      },
    );
  const verify = (): undefined => {
    if (state === 'done') return undefined;
    throw new Error(
      state === 'unused'
        ? 'it never called the function that it was given.'
        : 'it did not await the function that it was given.',
    );
  };
  const failed = (cause: unknown): never => {
    if (typeof state === 'object') throw state.thrown;
    if (cause instanceof WorkflowError && cause.code === 'async_handler') throw cause;
    throw new WorkflowError('transaction_failed', `The transaction failed: ${messageOf(cause)}`, { cause });
  };

  return attempt(() => {
    const result = transaction(sync ? (tracked as () => Promise<void>) : async (tx) => tracked(tx));
    if (!isThenable(result)) return verify();
    if (sync) throw unexpectedPromise('option', 'transaction', result);
    return Promise.resolve(result).then(verify);
  }, failed);
}
