import { Client } from 'pg';
import { container } from 'tsyringe';
import { Engine, ManualClock, Runner } from '../../dist';
import { PostgresStore } from '../../dist/durable/postgres';
import { sharedPostgres } from '../support/postgres-server';
import { until } from '../support/wait';
import { counter, inParallel, newContext } from './durable-work.cjs';
import { median, race, rateRow, type Row, type Suite } from './measure';

const DOWN = ['stage', 'down', { retry: { attempts: 1_000_000, backoff: '1h', maxBackoff: '1h' } }];
const FAN = {
  id: 'fan',
  profile: 'flow',
  route: [
    ['composer', 'spread', {}],
    ['stage', 'next', { count: 16 }],
    ['composer', 'gather', { memo: [], flush: 'list' }],
  ],
};
const LOOP = {
  id: 'loop',
  profile: 'flow',
  route: [
    ['goto_point', 'again'],
    ['stage', 'next', { compensate: 'undo' }],
    ['goto', 'repeat', { to: 'again', if: 'isNegative' }],
    DOWN,
  ],
};
const WAITING = { id: 'waiting', profile: 'flow', route: [DOWN] };

/** `tries` counts the calls of the stage that always fails. */
async function open(clock?: ManualClock) {
  const url = await (await sharedPostgres()).newDatabase();
  const seen = { tries: 0 };
  const code = {
    increment: ({ count }) => ({ count: count + 1 }),
    spread: (size: number) => [Array.from({ length: size }, (_, n) => n), undefined],
    next: async (n: number) => n + 1,
    gather: (n: number, list: number[]) => [[], [...list, n]],
    list: (list: number[]) => [list],
    isNegative: (n: number) => n < 0,
    undo: () => undefined,
    down() {
      seen.tries++;
      throw new Error('The service is down.');
    },
  };
  const services = container.createChildContainer();
  for (const [name, useValue] of Object.entries(code)) services.register(name, { useValue });
  const engine = new Engine({ container: services, tenantId: 'bench', clock });
  const workflows = [FAN, LOOP, WAITING, counter];
  return { url, seen, runner: await Runner.open({ engine, store: new PostgresStore(url), workflows }) };
}

/** Bytes are those of the server's write-ahead log. */
async function fanOut(): Promise<Row[]> {
  const { url, runner } = await open();
  const client = new Client(url);
  await Promise.all([client.connect(), runner.work()]);
  const written = async () => Number((await client.query("SELECT pg_current_wal_lsn() - '0/0' AS n")).rows[0].n);
  const costOfPacket = async (size: number) => {
    const [flow, before, start] = [runner.execution(FAN), await written(), performance.now()];
    await flow.start({ input: size });
    if (((await flow.result()) as number[]).length !== size) throw new Error('Packets were lost.');
    return { time: (performance.now() - start) / size, bytes: ((await written()) - before) / size };
  };
  const [few, many] = [[], []];
  for (let run = 0; run < 3; run++) {
    few.push(await costOfPacket(1000));
    many.push(await costOfPacket(10_000));
  }
  await Promise.all([client.end(), runner.close()]);
  const of = (costs, name: string) => median(costs.map((cost) => cost[name]));
  const [ours, theirs] = [of(many, 'bytes'), of(few, 'bytes')];
  const bytes = { ours: `${Math.round(ours)} B`, theirs: `${Math.round(theirs)} B`, ratio: ours / theirs };
  return [
    rateRow('durable fan-out, 10,000 packets', '1,000', 1000 / of(many, 'time'), 1000 / of(few, 'time'), 0.8),
    { work: 'bytes a packet, 10,000 packets', against: '1,000', ...bytes, target: 1.25, atMost: true },
  ];
}

/** Each round of the loop leaves a call to compensate. Each resume loads the invocation and makes one more try. */
async function resume(): Promise<Row> {
  const pausedAfter = async (rounds: number) => {
    const clock = new ManualClock();
    const { runner, seen } = await open(clock);
    await runner.execution(LOOP).start({ input: -rounds });
    await runner.handleDue();
    const resumes = async (times: number) => {
      const before = seen.tries;
      for (let n = 0; n < times; n++) await clock.advance('1h').then(() => runner.handleDue());
      return seen.tries - before;
    };
    return { runner, resumes };
  };
  const [early, late] = [await pausedAfter(100), await pausedAfter(10_000)];
  const rates = await race({ early: early.resumes, late: late.resumes }, (times) => times);
  await Promise.all([early.runner.close(), late.runner.close()]);
  return rateRow('resume after 10,000 rounds', 'after 100', rates.late, rates.early, 0.8);
}

/** The worker has 16 slots, so all 10,000 can make their first try only if none keeps its slot. */
async function sendBesideBackoffs(): Promise<Row> {
  const working = async (waiting: number) => {
    const { runner, seen } = await open();
    await runner.work();
    await inParallel(16, waiting, () => runner.execution(WAITING).start({ input: 0 }));
    while (seen.tries < waiting) {
      const before = seen.tries;
      await until(() => seen.tries > before, 'a first try');
    }
    const execution = runner.execution(counter);
    await execution.start({ context: newContext() });
    const sends = (rounds: number) => inParallel(1, rounds, async () => (await execution.send('flip')).status === 'ok');
    return { runner, sends };
  };
  const [idle, busy] = [await working(0), await working(10_000)];
  const rates = await race({ idle: idle.sends, busy: busy.sends }, (rounds) => rounds, 200);
  await Promise.all([idle.runner.close(), busy.runner.close()]);
  return rateRow('send, 10,000 invocations in backoff', 'none', rates.busy, rates.idle, 0.8);
}

export const invocationScale: Suite = async () => [...(await fanOut()), await resume(), await sendBesideBackoffs()];
