const final = { type: 'final' };

export const KIDS_EACH = 3;

export const PARENT = {
  id: 'parent',
  profile: 'fsm',
  initialState: 'waiting',
  states: {
    waiting: {
      invoke: {
        route: [
          ['composer', 'brood', {}],
          ['child', 'kid', { count: 2 }],
          ['stage', 'hear'],
          ['composer', 'drop', {}],
        ],
        onDone: { to: 'done' },
      },
    },
    done: final,
  },
};

export const KID = {
  id: 'kid',
  profile: 'fsm',
  initialState: 'young',
  states: { young: { entry: 'beBorn', timer: { delay: 20, to: 'grown' } }, grown: final },
};

/** Takes the messages that ledgers send with each of their events. */
export const MAILBOX = {
  id: 'mailbox',
  profile: 'fsm',
  initialState: 'open',
  states: { open: {} },
  transitions: { take: { action: 'take' } },
};

export const MAILBOX_IDS = Array.from({ length: 7 }, (_, n) => `mailbox-${n}`);

export const mailboxOf = (ledger: string) => MAILBOX_IDS[Number(ledger.split('-')[1]) % MAILBOX_IDS.length];

/** No keys, so that a row written twice shows. `arrival` is a message's place in its mailbox. */
export const CREATE_FAMILY_TABLES = `
  CREATE TABLE kids (parent text, kid integer, what text);
  CREATE TABLE mail (sender text, position integer, arrival integer)`;

export function familyCode(pause: () => unknown) {
  const insert = ({ inTransaction }, table: string, values: unknown[]) =>
    inTransaction(async (tx) => {
      await tx.query(`INSERT INTO ${table} VALUES ($1, $2, $3)`, values);
      await pause();
    });
  return {
    kid: KID,
    brood: () => [Array.from({ length: KIDS_EACH }, (_, kid) => ({ kid })), undefined],
    // The first has no write, and so may share its parent's commit.
    beBorn: ({ kid }, step) => void (kid > 0 && insert(step, 'kids', [step.parent.executionId, kid, 'born'])),
    hear: ({ kid }, step) => void insert(step, 'kids', [step.executionId, kid, 'heard']),
    drop: () => [[], undefined],
    take({ count = 0 }, step) {
      insert(step, 'mail', [...step.payload, count + 1]);
      return { count: count + 1 };
    },
  };
}
