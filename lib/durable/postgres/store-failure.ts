import { unescape } from 'node:querystring';
import type Pg from 'pg';
import { WorkflowError } from '../../errors/workflow-error';
import { messageOf } from '../../values/thrown';

const LOST_CODE = /^(08|57P0|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)/;
const LOST_MESSAGE = /Connection terminated|not queryable/;
/** What pg says when a call has waited too long for one of a pool's connections. */
const POOL_EXHAUSTED = /timeout exceeded when trying to connect/;
/** What BullMQ says when a job's lock has run out. */
const LOCK_LOST = /could not renew lock|Lock mismatch for job|Missing (key|lock) for job/;
const CAUSES: Readonly<Record<string, string>> = { 53100: 'the disk is full', 53300: 'the server is overloaded' };
const INSUFFICIENT_PRIVILEGE = '42501';

/** The error for whatever the driver threw. It says nothing of the connection's settings, which hold the password. */
export function storeFailure(thrown: unknown, configs: readonly Pg.PoolConfig[]): WorkflowError {
  if (thrown instanceof WorkflowError) return thrown;
  const code = sqlStateOf(thrown);
  const original = messageOf(thrown) || code;
  const message = configs.flatMap(secretsOf).reduce((text, secret) => text.replaceAll(secret, '***'), original);
  const known = knownCause(code, original);

  // Two errors carry the password: a pool attaches the client to that of an idle connection, and that of a bad URL
  // has the URL.
  const isSafe = message === original && code !== 'ERR_INVALID_URL' && !('client' in Object(thrown));
  const cause = isSafe ? thrown : Object.assign(new Error(message), { code });
  return new WorkflowError('store_failed', `PostgreSQL failed: ${known ? `${known} (${message})` : message}`, {
    cause,
  });
}

export function isPermissionDenied(thrown: unknown): boolean {
  return sqlStateOf(thrown) === INSUFFICIENT_PRIVILEGE;
}

/** The error for a migration that the role has no right to run. */
export function migrationDenied(schema: string, failure: WorkflowError): WorkflowError {
  const message = `The schema '${schema}' must be created or migrated, and this role may not do that. Run Runner.open once as a role that owns the schema and has CREATE on the database. Then grant this role the rights in docs/postgres.md. ${failure.message}`;
  return new WorkflowError('store_failed', message, { cause: failure.cause });
}

/** The server's SQLSTATE, or the system's code for an error that is not the server's. */
export function sqlStateOf(thrown: unknown): string {
  const { code } = Object(thrown instanceof WorkflowError ? thrown.cause : thrown) as { code?: unknown };
  return typeof code === 'string' ? code : '';
}

function knownCause(code: string, message: string): string | undefined {
  if (LOCK_LOST.test(message)) return "this process or the server was too busy to renew a job's lock. No work is lost";
  if (POOL_EXHAUSTED.test(message)) return 'the pool is overloaded, and no connection came free';
  return LOST_CODE.test(code) || LOST_MESSAGE.test(message) ? 'the connection failed' : CAUSES[code];
}

function secretsOf({ connectionString = '', password }: Pg.PoolConfig): string[] {
  const inUrl =
    /^[^:]+:\/\/[^:]*:(.+)@/.exec(connectionString)?.[1] ?? /[?&]password=([^&]+)/.exec(connectionString)?.[1];
  return [password, inUrl, inUrl && unescape(inUrl)].filter(
    (secret): secret is string => typeof secret === 'string' && secret !== '',
  );
}
