import { DOUBLE, familyCode, mapping, PARCEL } from './family';
import { trip, tripCode } from './trip';

// The fixtures of checkpoint format 2 and schema 2 were saved from these workflows, which must go on fitting them.

export const TRIP = trip({ hotel: { retry: { attempts: 2, backoff: '1m' } } });
export const UNGUARDED = trip({ id: 'unguarded', invoke: { onError: undefined } });
export const PARENT = mapping({ id: 'nameOf', count: 2, compensate: 'undo' });

export const BATCH = {
  id: 'batch',
  profile: 'flow',
  route: [
    ['composer', 'spread', {}],
    ['stage', 'twice', { retry: { attempts: 2, backoff: '1m' } }],
    ['composer', 'gather', { memo: [], flush: 'list' }],
  ],
};

export const SHOP = {
  id: 'shop',
  profile: 'fsm',
  initialState: 'closed',
  states: {
    closed: { defer: ['buy'], timer: { cron: '0 9 * * *', timeZone: 'Europe/Berlin', to: 'open' } },
    open: {},
  },
  transitions: { buy: { from: 'open', action: 'keep' } },
};

export const CHECKOUT = {
  id: 'checkout',
  profile: 'stepwise',
  dropSkipped: true,
  states: { how: {}, address: { skipIf: 'picksUp' }, review: {}, paid: {} },
};

export const WORKFLOWS = [TRIP, UNGUARDED, PARENT, PARCEL, DOUBLE, BATCH, SHOP];

export function sampleCode(own = {}) {
  const booking = tripCode(own);
  const { undo, keep } = booking.code as any;
  const { code } = familyCode(PARCEL, {
    ...booking.code,
    undo,
    keep,
    picksUp: ({ pickUp }) => pickUp === true,
    ...own,
  });
  return { ...booking, code };
}
