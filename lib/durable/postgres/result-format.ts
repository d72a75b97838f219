import type Pg from 'pg';
import { driver } from './driver';

// An application can change how pg reads results, for the whole process, for a pool or for one client. The store and
// BullMQ need them as pg gives them by default.

type Parser = (text: string) => unknown;

/** By the id of the type. These are the types that the store and BullMQ read. */
const PARSERS = new Map<number, Parser>([
  [16, (text) => text === 't'], // boolean
  [19, String], // name
  [20, String], // bigint
  [21, Number], // smallint
  [23, Number], // integer
  [25, String], // text
  [26, Number], // oid
  [114, JSON.parse], // json
  [1700, String], // numeric
  [3802, JSON.parse], // jsonb
]);

const TYPES = {
  getTypeParser: (id: number): Parser => PARSERS.get(id) ?? (driver().types.getTypeParser(id) as Parser),
};

/** For a client that may be the application's, and is left as it was. */
export function queryInDefaultFormat(client: Pg.ClientBase, query: Pg.QueryConfig): Promise<Pg.QueryResult> {
  // A query can turn `binary` on but not off. pg reads the client's setting before `query` returns.
  const settings = client as { binary?: boolean };
  const { binary } = settings;
  settings.binary = false;
  try {
    return client.query({ name: query.name, text: query.text, values: query.values, types: TYPES });
  } finally {
    settings.binary = binary;
  }
}

/** For a client of the store's own, whose queries are BullMQ's. */
export function setDefaultFormat(client: Pg.ClientBase): void {
  (client as { binary?: boolean }).binary = false;
  for (const [id, parser] of PARSERS) client.setTypeParser(id, parser);
}
