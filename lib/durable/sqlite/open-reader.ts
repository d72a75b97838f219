import type { Read } from '../sql/pages';
import { StoreReader } from '../sql/store-reader';
import { Connection } from './connection';
import { LATEST_VERSION, schemaVersion } from './schema';

/** Gives nothing if the file holds no store. The connection cannot write, so closing it does not copy the WAL back. */
export async function openSqliteReader(path: string, busyTimeout: number): Promise<StoreReader | undefined> {
  const connection = new Connection(path, busyTimeout, { readOnly: true });
  const read: Read = ([sql, values]) => connection.retryWhileLocked(() => connection.all(sql, values));
  let version = 0;
  try {
    version = await connection.retryWhileLocked(() => schemaVersion(connection));
    return version === 0
      ? undefined
      : new StoreReader(read, version, version < LATEST_VERSION, () => connection.close());
  } finally {
    if (version === 0) connection.close();
  }
}
