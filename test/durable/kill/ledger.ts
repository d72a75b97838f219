import { Engine, Runner } from 'stemflow';
import { PostgresStore } from 'stemflow/postgres';
import { SqliteStore } from 'stemflow/sqlite';
import { container } from 'tsyringe';
import { familyCode, KID, MAILBOX, mailboxOf, PARENT } from './family';
import { SAGA, sagaCode, sagaContext } from './saga';

export const LEDGER = {
  id: 'ledger',
  profile: 'fsm',
  initialState: 'open',
  states: { open: {} },
  transitions: { post: { action: 'record' } },
};

export const ALARM = {
  id: 'alarm',
  profile: 'fsm',
  initialState: 'set',
  states: { set: { timer: { delay: 200, to: 'rung', action: 'record' } }, rung: { type: 'final' } },
};

/** No key, so that a row written twice shows. */
export const CREATE_POSTINGS = 'CREATE TABLE postings (execution text, position integer, name text)';
export const LEDGER_IDS = Array.from({ length: 47 }, (_, n) => `ledger-${n}`);

/** A sender's `n`th operation. Senders walk the same ledgers, each sending and queueing, and now and then start an alarm, a saga or a parent. */
export function operationAt(sender: string, n: number) {
  const name = `${sender}:${n}`;
  if (n % 10 === 9) return { method: 'start', executionId: name, name };
  if (n % 20 === 7) return { method: 'parent', executionId: name, name };
  if (n % 10 === 4) return { method: 'saga', executionId: name, name, context: sagaContext(n) };
  return { method: n % 3 === 0 ? 'send' : 'enqueue', executionId: LEDGER_IDS[(n >> 2) % LEDGER_IDS.length], name };
}

/** Each event counts itself in the context and writes a posting, and a ledger's tells a mailbox. `pause` is awaited before and within the transaction. */
export function openLedgers(location: string, pause: () => unknown = () => undefined, options = {}, hotels = '') {
  const services = container.createChildContainer();
  services.register('record', {
    useValue: async ({ count = 0 }, { executionId, payload = executionId, inTransaction, enqueue, event }) => {
      await pause();
      if (event === 'post' && /^ledger-\d+$/.test(executionId))
        enqueue(MAILBOX, mailboxOf(executionId), 'take', [executionId, count + 1]);
      inTransaction(async (tx) => {
        await tx.query('INSERT INTO postings VALUES ($1, $2, $3)', [executionId, count + 1, payload]);
        await pause();
      });
      return { count: count + 1 };
    },
  });
  for (const [name, useValue] of Object.entries({ ...sagaCode(hotels, pause), ...familyCode(pause) }))
    services.register(name, { useValue });
  return Runner.open({
    engine: new Engine({ container: services, tenantId: 'acme', freeze: true }),
    store: location.startsWith('postgres:') ? new PostgresStore(location, options) : new SqliteStore(location),
    workflows: [LEDGER, ALARM, SAGA, PARENT, KID, MAILBOX],
  });
}
