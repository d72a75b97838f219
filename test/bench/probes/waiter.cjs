// Waits on `idle` executions that never change. For each count that it is sent, it waits for `followed` to reach that
// count, and answers with the time at which it heard. `hrtime` is one clock for all of a machine's processes.
const { PostgresStore } = require('../../../dist/durable/postgres');
const { counter, openRunner } = require('../durable-work.cjs');

async function main(url, idle) {
  const runner = await openRunner(new PostgresStore(url));
  const named = (executionId) => runner.execution(counter, { executionId });
  const hasRead = [];
  for (let n = 0; n < idle; n++)
    hasRead.push(new Promise((resolve) => void named(`idle-${n}`).waitFor(() => (resolve(), false))));
  await Promise.all(hasRead);

  process.on('message', async (count) => {
    await named('followed').waitFor(({ context }) => context.count === count || (process.send('waiting'), false));
    process.send(Number(process.hrtime.bigint()) / 1e6);
  });
  process.send('ready');
}

main(process.argv[2], Number(process.argv[3]));
