import type Pg from 'pg';
import type { Connection } from './connection';
import { driver } from './driver';

/** The ids of json, jsonb, text, char and varchar. */
const JSON_OR_TEXT = [114, 3802, 25, 1042, 1043];
/** Types from this id on were made by a user or an extension. A domain has the category and the output of its base type. */
const FIRST_CUSTOM_TYPE = 16_384;
const CUSTOM_JSON_OR_TEXT = `
  SELECT oid FROM pg_catalog.pg_type
  WHERE oid = ANY ($1) AND (typcategory = 'S' OR typoutput IN ('json_out'::regproc, 'jsonb_out'::regproc))`;

/** One statement of a user's, inside the store's transaction. Its rows are read with the application's settings of pg. */
export function userQuery(connection: Connection, sql: string, parameters: unknown[]): Promise<unknown[]> {
  return connection.enqueue(async () => {
    const values = parameters.some(Array.isArray) ? await withJsonArrays(connection, sql, parameters) : parameters;
    return (await connection.client.query<object>(sql, values)).rows;
  });
}

/** pg writes every array as a PostgreSQL array. Only the server knows where the statement wants one, so it is asked. */
async function withJsonArrays(connection: Connection, sql: string, parameters: unknown[]): Promise<unknown[]> {
  const types = await parameterTypes(connection.client, sql);
  const custom = types.filter((type, index) => type >= FIRST_CUSTOM_TYPE && Array.isArray(parameters[index]));
  const found = custom.length > 0 ? (await connection.query({ text: CUSTOM_JSON_OR_TEXT, values: [custom] })).rows : [];
  const takesJson = new Set<unknown>([...JSON_OR_TEXT, ...found.map(({ oid }: { oid: number }) => oid)]);
  return parameters.map((value, index) =>
    Array.isArray(value) && takesJson.has(types[index]) ? JSON.stringify(value) : value,
  );
}

/** Has the server parse and describe a statement, without running it. pg-native cannot, and gives no types. */
function parameterTypes(client: Pg.ClientBase, text: string): Promise<number[]> {
  const { connection } = client as Partial<Pg.Client>;
  if (connection === undefined) return Promise.resolve([]);
  return new Promise((resolve, reject) => {
    let types: number[] = [];
    const onDescription = ({ dataTypeIDs }: { dataTypeIDs: number[] }): void => void (types = dataTypeIDs);
    const query = new (driver().Query)(text, (error) => {
      connection.off('parameterDescription', onDescription);
      if (error) reject(error);
      else resolve(types);
    });
    query.submit = () => {
      connection.on('parameterDescription', onDescription);
      connection.parse({ name: '', text, types: [] }, true);
      connection.describe({ type: 'S', name: '' }, true);
      connection.sync();
    };
    client.query(query);
  });
}
