// Maps a list over child flows, 32 at a time, and tells how long that took and how much of the heap was ever live.
const { Engine, Runner } = require('../../../dist');
const { PostgresStore } = require('../../../dist/durable/postgres');
const { SqliteStore } = require('../../../dist/durable/sqlite');
const { container } = require('tsyringe');

const [location, size] = [process.argv[2], Number(process.argv[3])];
const child = { id: 'child', profile: 'flow', route: [['stage', 'twice']] };
const route = [
  ['composer', 'spread', {}],
  ['child', 'child', { count: 32 }],
  ['composer', 'gather', { memo: [], flush: 'list' }],
];
const parent = { id: 'parent', profile: 'flow', route };

let heap = 0;
const code = {
  child,
  twice: async (n) => 2 * n,
  spread: () => [Array.from({ length: size }, (_, n) => n), undefined],
  gather(n, list) {
    if (list.length % (size / 4) === size / 8) {
      global.gc();
      heap = Math.max(heap, process.memoryUsage().heapUsed);
    }
    return [[], [...list, n]];
  },
  list: (list) => [list],
};

async function main() {
  for (const [name, useValue] of Object.entries(code)) container.register(name, { useValue });
  const store = location.startsWith('postgres:') ? new PostgresStore(location) : new SqliteStore(location);
  const runner = await Runner.open({ engine: new Engine({ tenantId: 'bench' }), store, workflows: [parent, child] });
  await runner.work();
  const [execution, start] = [runner.execution(parent), performance.now()];
  await execution.start({ input: 0 });
  const list = await execution.result();
  const milliseconds = performance.now() - start;
  await runner.close();
  if (list.length !== size || list.some((n, index) => n !== 2 * index)) throw new Error('The results are wrong.');
  process.send({ milliseconds, heap }, () => process.disconnect());
}

void main();
