import { types } from 'node:util';
import { realTime } from '../../async/real-time';
import { WorkflowError } from '../../errors/workflow-error';
import type { StoreTransaction } from '../../handler/store-transaction';
import { messageOf } from '../../values/thrown';

const NOT_KEYWORDS =
  /--.*|\/\*[^]*?\*\/|\be'(?:[^'\\]|\\[^]|'')*'|'[^']*'|"[^"]*"|`[^`]*`|(\$(?:[a-z_]\w*)?\$)[^]*?\1/gi;

/** A statement without its comments, strings and quoted names. */
function bareSql(sql: string): string {
  return sql.replace(NOT_KEYWORDS, ' ');
}

const ENDS_TRANSACTION = /^\s*(begin|start|commit|end|abort|rollback(?!\s+(transaction\s+|work\s+)?to\b))\b/i;

/** Of several statements, SQLite would silently run only the first, and PostgreSQL all, a `COMMIT` included. */
function requireOneAllowedStatement(sql: unknown, parameters: unknown): void {
  const bare = typeof sql === 'string' ? bareSql(sql) : '';
  if (!/\w/.test(bare) || !Array.isArray(parameters)) throw new Error('tx.query takes SQL and a list of parameters.');
  // SQLite would run the part before it.
  if ((sql as string).includes('\0')) throw new Error('the SQL holds a NUL character.');
  if (/;\s*[^\s;]/.test(bare)) throw new Error('tx.query takes one statement at a time.');
  if (ENDS_TRANSACTION.test(bare)) throw new Error('only the store may begin or end the transaction.');
}

/** Both stores would take a bare `ArrayBuffer` for an object, and keep `{}`. */
function withBytes(value: unknown): unknown {
  return types.isAnyArrayBuffer(value) ? Buffer.from(value) : value;
}

/**
 * Runs a user's writes with a `tx` that cannot end the transaction, and that behaves alike on both stores: queries that
 * were not awaited still count, and a failed one fails the event unless the write has rolled back to a savepoint.
 */
export async function withGuardedTransaction(
  run: (sql: string, parameters: unknown[]) => unknown[] | Promise<unknown[]>,
  write: (tx: StoreTransaction) => unknown,
): Promise<void> {
  let isOpen = true;
  let failure: { readonly cause: unknown } | undefined;
  const started: Promise<unknown>[] = [];

  async function runOne<Row>(sql: string, parameters: unknown[]): Promise<{ rows: Row[] }> {
    if (!isOpen) throw new Error('the transaction has ended.');
    requireOneAllowedStatement(sql, parameters);
    const rows = (await run(sql, Array.from(parameters, withBytes))) as Row[];
    if (/^\s*rollback\b/i.test(bareSql(sql))) failure = undefined;
    return { rows };
  }

  function query<Row>(sql: string, parameters: unknown[] = []): Promise<{ rows: Row[] }> {
    const result = runOne<Row>(sql, parameters);
    if (isOpen) started.push(result.catch((cause: unknown) => (failure ??= { cause })));
    return result;
  }

  try {
    await write({ query });
    while (started.length > 0) {
      await Promise.all(started.splice(0));
      // Lets whatever waited for those start its next query.
      await new Promise((resolve) => realTime.nextTick(resolve));
    }
  } finally {
    isOpen = false;
  }
  if (failure === undefined) return;
  const message = `The transaction was rolled back: a write in step.inTransaction caught or ignored a failed statement (${messageOf(failure.cause)}).`;
  throw new WorkflowError('transaction_failed', message, failure);
}
