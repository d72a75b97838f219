// A worker that starts a trip itself, and is killed in the stage `hotel`.
import { Runner } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { engineWith } from '../../support/checkpoint-rig';
import { trip, tripCode } from '../../support/trip';

const { url, schema } = JSON.parse(process.argv[2]);

async function main() {
  const spec = trip();
  const engine = engineWith(tripCode({ hotel: () => process.kill(process.pid, 'SIGKILL') }).code);
  // All processes of a store need the same interval. The sweep adds no job for an invocation that has a lease.
  const store = new PostgresStore(url, { schema, sweepInterval: 200 });
  const runner = await Runner.open({ engine, store, workflows: [spec] });
  await runner.work();
  await runner.execution(spec, { tenantId: 'acme', executionId: 'x' }).start();
}

void main();
