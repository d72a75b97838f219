import { Connection } from './connection';
import { isUpToDate, migrate } from './schema';
import { Writer } from './writer';

// A grouped commit dirties hundreds of pages, which at SQLite's defaults would overflow the cache and copy the WAL back
// every few commits. The cache may grow to 32 MB, and the WAL to about 16 MB.
// Without `secure_delete`, the secrets of a queued event would stay in the file's free space once it has been handled.
const SETTINGS = `
  PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;
  PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 4000`;

/** An open SQLite file: one connection that writes, and reads that see only what has been committed. */
export class Database {
  private readonly connection: Connection;
  private readonly writer: Writer;
  private readConnection: Connection | undefined = undefined;

  private constructor(
    private readonly path: string,
    private readonly busyTimeout: number,
  ) {
    this.connection = new Connection(path, busyTimeout);
    this.writer = new Writer(this.connection);
  }

  static async open(path: string, busyTimeout: number): Promise<Database> {
    const database = new Database(path, busyTimeout);
    const { connection } = database;
    try {
      // First, so that a newer schema is refused with the file untouched.
      const isReady = await connection.retryWhileLocked(() => isUpToDate(connection));
      await connection.retryWhileLocked(() => connection.exec(SETTINGS));
      if (!isReady) await database.write(migrate);
      return database;
    } catch (thrown) {
      connection.close();
      throw thrown;
    }
  }

  /** The writer's connection has the warm cache, so a second one reads only while that one is in a transaction. */
  async read<T>(work: (connection: Connection) => T): Promise<T> {
    const { connection, writer } = this;
    return connection.retryWhileLocked(() => {
      if (!writer.isInTransaction) return work(connection);
      // ':memory:' allows no second connection. This error makes the read retry only until `busyTimeout`, since the
      // caller may be the user's write that keeps the transaction open.
      if (this.path === ':memory:')
        throw new Error("database is locked: ':memory:' cannot be read during step.inTransaction");
      return work((this.readConnection ??= new Connection(this.path, this.busyTimeout)));
    });
  }

  write<T>(work: (connection: Connection) => T | Promise<T>, runsUserCode = false): Promise<T> {
    return this.writer.write(() => work(this.connection), runsUserCode);
  }

  async close(): Promise<void> {
    await this.writer.whenIdle();
    this.readConnection?.close();
    try {
      // SQLite does this on closing, which libsql puts off until the connection's statements are garbage collected.
      this.connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // All that was committed is safe in the WAL, where the next to open the file finds it.
    }
    this.connection.close();
  }
}
