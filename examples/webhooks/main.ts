import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Engine, Runner } from 'stemflow';
import { SqliteStore } from 'stemflow/sqlite';
import { InputError } from '../shared/input-error';
import { listen } from '../shared/listen';
import { orderServer } from './server';
import { TrackedOrder } from './tracked-order';

const SAMPLES = [
  { type: 'captured' },
  { type: 'placed', customer: 'Ada', items: ['tea', 'a pot'] },
  { type: 'authorized' },
];

async function main([port = process.env.PORT ?? '3000', given, ...extra]: readonly string[]): Promise<void> {
  if (extra.length > 0) throw new InputError('Give a port and one file at most, such as: 3000 orders.db');
  const file = given ?? join(mkdtempSync(join(tmpdir(), 'webhooks-')), 'orders.db');
  const engine = new Engine({ tenantId: 'shop' });
  const runner = await Runner.open({
    engine,
    store: new SqliteStore(file),
    workflows: [TrackedOrder],
    retention: '30d',
  });
  const origin = await listen(orderServer(runner), port);
  await runner.work();

  console.log(`Orders go to ${file}. Send these in any order. After the first, open ${origin}/orders/o-1\n`);
  for (const sample of SAMPLES) {
    const body = JSON.stringify({ id: `o-1-${sample.type}`, order: 'o-1', ...sample });
    console.log(`curl ${origin}/webhooks -H content-type:application/json -d '${body}'`);
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
});
