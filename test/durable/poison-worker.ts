// A worker whose handler ends the process on the payload 'poison'. Other events wait a moment, so that they die with it.
import { setTimeout as sleep } from 'node:timers/promises';
import { Runner } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { SqliteStore } from 'stemflow/sqlite';
import { engineWith } from '../support/checkpoint-rig';

const { spec, path, url, schema } = JSON.parse(process.argv[2]);

async function hook(_, { payload }) {
  await sleep(payload === 'poison' ? 100 : 200);
  if (payload === 'poison') process.exit(70);
}

async function main() {
  const store = path ? new SqliteStore(path) : new PostgresStore(url, { schema, sweepInterval: 200 });
  const engine = engineWith({ hook, note: () => undefined });
  const runner = await Runner.open({ engine, store, workflows: [spec], retry: { attempts: 2 } });
  await runner.work();
  const isBusy = ({ queued, trouble }) => queued > 0 && trouble === undefined;
  for (let waits = 0; waits < 400 && (await runner.list(spec)).items.some(isBusy); waits++) await sleep(50);
  await runner.close();
}

void main();
