import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const booking = (name: string) => ['stage', name, { compensate: `${name}Back` }];

export const SAGA = {
  id: 'saga',
  profile: 'fsm',
  initialState: 'booking',
  states: {
    booking: {
      invoke: { route: ['flight', 'hotel', 'car'].map(booking), onDone: { to: 'booked' }, onError: { to: 'failed' } },
      timer: { delay: 20, to: 'cancelled', if: 'isImpatient' },
    },
    booked: { type: 'final' },
    failed: { type: 'final' },
    cancelled: { type: 'final' },
  },
};

/** No key, so that a row written twice shows. A compensation adds a row with the amount -1. */
export const CREATE_BOOKINGS = 'CREATE TABLE bookings (saga text, what text, amount integer)';

/** One saga in three finds no car, and one races with a timer that cancels it. */
export function sagaContext(n: number) {
  return { fate: ['booked', 'no car', 'impatient'][n % 3] };
}

/** Flights and cars are booked in their stage's commit. Hotels stand for an outside service: a file a key, in `hotels`. */
export function sagaCode(hotels: string, pause: () => unknown) {
  const write = ({ executionId, inTransaction }, what: string, amount: number) =>
    inTransaction(async (tx) => {
      await tx.query('INSERT INTO bookings VALUES ($1, $2, $3)', [executionId, what, amount]);
      await pause();
    });
  const book = (what: string) => async (plan, step) => {
    await pause();
    write(step, what, 1);
    if (what === 'car' && plan.fate === 'no car') throw new Error('no car');
    return { ...plan, [what]: true };
  };
  const giveBack = (what: string) => async (_, booked, step) => {
    await pause();
    if (booked !== undefined) write(step, what, -1);
  };
  const fileOf = ({ executionId, key }) => join(hotels, `${executionId} ${key}`);
  return {
    flight: book('flight'),
    flightBack: giveBack('flight'),
    car: book('car'),
    carBack: giveBack('car'),
    async hotel(plan, step) {
      writeFileSync(fileOf(step), '');
      await pause();
      return plan;
    },
    hotelBack: (_, __, step) => rmSync(fileOf(step), { force: true }),
    isImpatient: ({ fate }) => fate === 'impatient',
  };
}
