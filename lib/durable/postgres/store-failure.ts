import { unescape } from 'node:querystring';
import type Pg from 'pg';
import { WorkflowError } from '../../errors/workflow-error';
import { messageOf } from '../../values/thrown';

const LOST_CODE = /^(08|57P0|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)/;
const LOST_MESSAGE = /Connection terminated|not queryable|when trying to connect/;
const DISK_FULL = '53100';

/** The error for whatever the driver threw. It says nothing of the connection's settings, which hold the password. */
export function storeFailure(thrown: unknown, config: Pg.PoolConfig): WorkflowError {
  if (thrown instanceof WorkflowError) return thrown;
  const code = sqlStateOf(thrown);
  const original = messageOf(thrown) || code;
  const message = secretsOf(config).reduce((text, secret) => text.replaceAll(secret, '***'), original);
  const isLost = LOST_CODE.test(code) || LOST_MESSAGE.test(original);
  const known = code === DISK_FULL ? 'the disk is full' : isLost ? 'the connection failed' : undefined;

  // Two errors carry the password: a pool attaches the client to that of an idle connection, and that of a bad URL
  // has the URL.
  const isSafe = message === original && code !== 'ERR_INVALID_URL' && !('client' in Object(thrown));
  const cause = isSafe ? thrown : Object.assign(new Error(message), { code });
  return new WorkflowError('store_failed', `PostgreSQL failed: ${known ? `${known} (${message})` : message}`, {
    cause,
  });
}

/** The server's SQLSTATE, or the system's code for an error that is not the server's. */
export function sqlStateOf(thrown: unknown): string {
  const { code } = Object(thrown instanceof WorkflowError ? thrown.cause : thrown) as { code?: unknown };
  return typeof code === 'string' ? code : '';
}

function secretsOf({ connectionString = '', password }: Pg.PoolConfig): string[] {
  const inUrl =
    /^[^:]+:\/\/[^:]*:(.+)@/.exec(connectionString)?.[1] ?? /[?&]password=([^&]+)/.exec(connectionString)?.[1];
  return [password, inUrl, inUrl && unescape(inUrl)].filter(
    (secret): secret is string => typeof secret === 'string' && secret !== '',
  );
}
