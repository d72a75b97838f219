import { Runner } from 'stemflow';
import { createConsole } from 'stemflow/console';
import { PostgresStore } from 'stemflow/postgres';
import { SqliteStore } from 'stemflow/sqlite';

const spec = {
  id: 'lamp',
  profile: 'fsm',
  initialState: 'off',
  states: { off: {}, on: {} },
  transitions: { flip: { to: 'on' } },
};

for (const store of [new SqliteStore('bundled.db'), new PostgresStore(process.argv[2])]) {
  const runner = await Runner.open({ store, workflows: [spec] });
  const lamp = runner.execution(spec, { tenantId: 'home' });
  await lamp.start();
  await lamp.enqueue('flip');
  await runner.work();
  await lamp.waitFor('on', { timeout: '30s' });
  const handler = createConsole({ runner, authorize: () => ({ user: 'me', tenants: 'all' }) });
  const { states } = await (await handler(new Request('http://localhost/api/workflow?workflow=lamp'))).json();
  console.log(String(states));
  await runner.close();
}
