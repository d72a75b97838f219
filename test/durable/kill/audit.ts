import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { KID, KIDS_EACH, PARENT } from './family';
import { ALARM, LEDGER, LEDGER_IDS, operationAt } from './ledger';
import { SAGA } from './saga';
import type { Site } from './sites';

/**
 * Checks a store at rest against what each sender was told. `acknowledged` is how many operations that was; the next was
 * under way when the sender was last killed, and may have happened or not.
 */
export async function audit(runner, site: Site, acknowledged: Record<string, number>) {
  const postings = await site.query('SELECT execution, position, name FROM postings ORDER BY execution, position');
  const [sagas, parents] = [await idsOf(runner, SAGA), await idsOf(runner, PARENT)];
  const posted = new Set([...postings.map(({ name }) => name), ...sagas, ...parents]);
  const operations = Object.entries(acknowledged).flatMap(([sender, count]) => {
    const length = count + Number(posted.has(operationAt(sender, count).name));
    return Array.from({ length }, (_, n) => ({ sender, ...operationAt(sender, n) }));
  });
  expect(
    [...postings.map(({ name }) => name), ...sagas, ...parents].sort(),
    'one posting, saga or parent an operation',
  ).to.deep.equal(operations.map(({ name }) => name).sort());

  const alarms = operations.filter(({ method }) => method === 'start').map(({ executionId }) => executionId);
  for (const executionId of alarms) {
    const alarm = runner.execution(ALARM, { executionId });
    expect((await eventsOf(alarm)).map(({ source, to }) => [source, to])).to.deep.equal([['timer', ['rung']]]);
    expect((await alarm.get()).context).to.deep.equal({ count: 1 });
  }

  for (const executionId of LEDGER_IDS) {
    const ledger = runner.execution(LEDGER, { executionId });
    const events = await eventsOf(ledger);
    expect(postings.filter(({ execution }) => execution === executionId)).to.deep.equal(
      events.map(({ payload }, n) => ({ execution: executionId, position: n + 1, name: payload })),
    );
    expect((await ledger.get()).context.count ?? 0).to.equal(events.length);

    // A direct send may pass queued events, so order holds for each sender and way of sending.
    for (const sender of Object.keys(acknowledged)) {
      for (const [method, source] of Object.entries({ send: 'send', enqueue: 'queue' })) {
        const applied = events.filter((each) => each.source === source && each.payload.startsWith(`${sender}:`));
        const sent = operations.filter(
          (each) => each.sender === sender && each.method === method && each.executionId === executionId,
        );
        expect(applied.map(({ payload }) => payload)).to.deep.equal(sent.map(({ name }) => name));
      }
    }
  }
  const mail = await site.query('SELECT sender, position FROM mail ORDER BY sender, arrival');
  expect(mail, 'one message an event, in order for each sender').to.deep.equal(
    postings
      .filter(({ execution }) => LEDGER_IDS.includes(execution))
      .map(({ execution, position }) => ({ sender: execution, position })),
  );

  const count = (wanted: string) => operations.filter(({ method }) => method === wanted).length;
  return {
    sent: count('send'),
    queued: count('enqueue'),
    timers: count('start'),
    messages: mail.length,
    children: await auditChildren(runner, site, parents),
    ...(await auditSagas(runner, site, sagas)),
  };
}

async function idsOf(runner, workflow) {
  const { items, next } = await runner.list(workflow, { limit: 10_000 });
  expect(next).to.equal(undefined);
  return items.map(({ executionId }) => executionId);
}

/** Checks that each child was started once and heard of once, and counts them. */
async function auditChildren(runner, { query }: Site, parents: string[]) {
  const rows = (await query('SELECT parent, kid, what FROM kids')).map(
    ({ parent, kid, what }) => `${parent} ${kid} ${what}`,
  );
  const expected = parents.flatMap((parent) =>
    ['0 heard', '1 born', '1 heard', '2 born', '2 heard'].map((row) => `${parent} ${row}`),
  );
  expect(rows.sort()).to.deep.equal(expected.sort());
  const children = parents.length * KIDS_EACH;
  expect(await runner.count(KID)).to.include({ running: 0, finished: children });
  expect(await runner.count(PARENT)).to.include({ running: 0, finished: parents.length });
  return children;
}

async function eventsOf(execution) {
  const entries = [];
  for await (const entry of execution.log()) entries.push(entry);
  return entries.slice(1);
}

/** Checks that each saga has all its bookings or none, and counts the sagas by how they ended. */
async function auditSagas(runner, { query, hotels }: Site, executionIds: string[]) {
  const rows = await query('SELECT saga, what, amount FROM bookings');
  const files = readdirSync(hotels).map((name) => name.split(' ')[0]);
  const endings = { booked: 0, failed: 0, cancelled: 0 };
  for (const executionId of executionIds) {
    const { states, invocations = [] } = await runner.execution(SAGA, { executionId }).summary();
    const [ending] = states;
    endings[ending]++;
    expect(invocations).to.deep.equal([]);
    expect(files.filter((saga) => saga === executionId).length, `hotels of ${executionId}`).to.equal(
      Number(ending === 'booked'),
    );
    for (const what of ['flight', 'car']) {
      const amounts = rows.filter((row) => row.saga === executionId && row.what === what).map(({ amount }) => amount);
      const allowed = ending === 'booked' ? ['1'] : ['', '-1,1'];
      expect(amounts.sort().join(), `${what} of ${executionId}, ${ending}`).to.be.oneOf(allowed);
    }
  }
  return endings;
}
