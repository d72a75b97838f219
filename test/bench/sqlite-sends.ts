import Database from 'libsql';
import { join } from 'node:path';
import { SqliteStore } from '../../dist/durable/sqlite';
import { bareSqlite, inParallel, openRunner, startExecutions } from './durable-work.cjs';
import { race, rateRow, type Suite } from './measure';
import { scratchDirectory } from './scratch-directory';

export const sqliteSends: Suite = async () => {
  const directory = scratchDirectory();
  const bare = bareSqlite(new Database(join(directory, 'bare.db')));
  const runner = await openRunner(new SqliteStore(join(directory, 'stemflow.db')));
  const executions = await startExecutions(runner);
  const send = async (key: number) => (await executions[key].send('flip')).status === 'ok';

  const rates = await race(
    {
      one: (rounds) => inParallel(1, rounds, send),
      hundred: (rounds) => inParallel(100, rounds, send),
      bare: (rounds) => inParallel(1, rounds, bare),
    },
    (rounds) => rounds,
    800,
  );
  await runner.close();
  return [
    rateRow('SQLite, 1 sender', 'bare libsql', rates.one, rates.bare, 0.6),
    rateRow('SQLite, 100 senders', 'bare libsql, a commit each', rates.hundred, rates.bare, 3),
  ];
};
