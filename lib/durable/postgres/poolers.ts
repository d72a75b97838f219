import type Pg from 'pg';
import { newPool } from './pools';
import { queryInDefaultFormat } from './result-format';

/** Other clients of a busy pooler can hide its mode for a round. */
const PROBE_ROUNDS = 5;

/** A pooler gives its clients process ids of its own making. */
export async function isPooled(client: Pg.ClientBase): Promise<boolean> {
  return (await valueOf(client, 'pg_backend_pid()')) !== (client as { processID?: number }).processID;
}

/**
 * Whether each connection has a session to itself, as it does with no pooler or with one in session mode. No pooler says
 * which mode it is in, so this sets a variable on one connection, and looks whether it stays there, and only there.
 */
export async function keepsSessions(config: Pg.PoolConfig): Promise<boolean> {
  const pool = newPool({ ...config, max: 2 });
  const clients: Pg.PoolClient[] = [];
  const connect = async (): Promise<Pg.PoolClient> => {
    const client = await pool.connect();
    clients.push(client);
    return client;
  };
  try {
    const own = await connect();
    if (!(await isPooled(own))) return true;
    const other = await connect();
    const mark = crypto.randomUUID();
    const isMarked = async (client: Pg.ClientBase): Promise<boolean> =>
      (await valueOf(client, "current_setting('stemflow.probe', true)")) === mark;
    await own.query(`SET stemflow.probe = '${mark}'`);
    for (let round = 0; round < PROBE_ROUNDS; round++) {
      if (!(await isMarked(own)) || (await isMarked(other))) return false;
    }
    return true;
  } finally {
    for (const client of clients) client.release();
    await pool.end();
  }
}

async function valueOf(client: Pg.ClientBase, expression: string): Promise<unknown> {
  const { rows } = await queryInDefaultFormat(client, { text: `SELECT ${expression} AS value` });
  return (rows as { value: unknown }[])[0]?.value;
}
