import { DBOS } from '@dbos-inc/dbos-sdk';
import { container } from 'tsyringe';
import { Engine, Runner } from '../../dist';
import { PostgresStore } from '../../dist/durable/postgres';
import { sharedPostgres } from '../support/postgres-server';
import { inParallel } from './durable-work.cjs';
import { race, rateRow, type Row, type Suite } from './measure';

const STAGES = ['a', 'b', 'c', 'd', 'e'];
const FIVE = { id: 'five', profile: 'flow', route: STAGES.map((name) => ['stage', name]) };
const increment = async ({ count }) => ({ count: count + 1 });

/** Both run in this process, with their default settings, on one server whose commits wait for the disk. */
export const durableFlows: Suite = async () => {
  const server = await sharedPostgres();
  const services = container.createChildContainer();
  for (const name of STAGES) services.register(name, { useValue: increment });
  const runner = await Runner.open({
    engine: new Engine({ container: services, tenantId: 'bench' }),
    store: new PostgresStore(await server.newDatabase()),
    workflows: [FIVE],
  });
  await runner.work();
  const ours = async () => {
    const flow = runner.execution(FIVE);
    await flow.start({ input: { count: 0 } });
    return ((await flow.result()) as any).count === STAGES.length;
  };

  const steps = STAGES.map((name) => DBOS.registerStep(increment, { name }));
  const five = DBOS.registerWorkflow(
    async (packet) => {
      for (const step of steps) packet = await step(packet);
      return packet;
    },
    { name: 'five' },
  );
  DBOS.setConfig({ name: 'bench', systemDatabaseUrl: await server.newDatabase(), logLevel: 'error' });
  await DBOS.launch();
  const theirs = async () => (await (await DBOS.startWorkflow(five)({ count: 0 })).getResult()).count === STAGES.length;

  try {
    const rows: Row[] = [];
    for (const [atOnce, target] of [
      [16, 1.5],
      [1, 0.8],
    ]) {
      const rates = await race(
        { ours: (rounds) => inParallel(atOnce, rounds, ours), theirs: (rounds) => inParallel(atOnce, rounds, theirs) },
        (rounds) => rounds,
        atOnce === 1 ? 40 : 160,
      );
      rows.push(rateRow(`flows of five stages, ${atOnce} at once`, 'DBOS', rates.ours, rates.theirs, target));
    }
    return rows;
  } finally {
    await Promise.all([runner.close(), DBOS.shutdown()]);
  }
};
