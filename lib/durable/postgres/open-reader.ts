import type { Read } from '../sql/pages';
import { StoreReader } from '../sql/store-reader';
import { Database } from './database';
import { LATEST_VERSION, schemaVersion } from './schema';

/** Gives nothing if the schema holds no store. It needs no session, so it also works through any pooler. */
export async function openPostgresReader(url: string, schema: string): Promise<StoreReader | undefined> {
  const database = new Database(url, schema, 1);
  const read: Read = ([sql, values]) => database.query(sql, values);
  let version = 0;
  try {
    version = await schemaVersion(database);
    return version === 0 ? undefined : new StoreReader(read, version, version < LATEST_VERSION, () => database.close());
  } finally {
    if (version === 0) await database.close();
  }
}
