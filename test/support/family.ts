import { fail } from 'stemflow';

/** A machine that waits for `deliver` or `recall`. */
export const PARCEL = {
  id: 'parcel',
  profile: 'fsm',
  initialState: 'moving',
  states: { moving: { entry: 'setOut' }, delivered: { type: 'final' }, recalled: { type: 'final' } },
  transitions: { deliver: { to: 'delivered', action: 'sign' }, recall: { to: 'recalled', action: 'sign' } },
};

/** A flow that doubles a number. */
export const DOUBLE = { id: 'double', profile: 'flow', route: [['stage', 'twice']] };

/** Maps the context's `items` over children of the workflow under the token `kid`, and keeps the outcome as `kept`. */
export function mapping(options = {}, invoke = {}) {
  const route = [
    ['composer', 'spread', {}],
    ['child', 'kid', options],
    ['composer', 'gather', { memo: [], flush: 'list' }],
  ];
  const given = { route, onDone: { to: 'done', action: 'keep' }, onError: { to: 'failed', action: 'keep' }, ...invoke };
  return {
    id: 'mapping',
    profile: 'fsm',
    initialState: 'working',
    states: {
      working: { invoke: Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) },
      done: { type: 'final' },
      failed: { type: 'final' },
      left: { type: 'final' },
    },
    transitions: { leave: { to: 'left' } },
  };
}

/** The code of all three. `undone` has the arguments of each compensation. */
export function familyCode(kid, own = {}) {
  const undone = [];
  const code = {
    kid,
    spread: ({ items }) => [items, undefined],
    gather: (packet, list) => [[], [...list, packet]],
    list: (list) => [list],
    keep: (_, { payload }) => ({ kept: payload }),
    nameOf: ({ name }) => name,
    undo: (packet, result) => void undone.push([packet, result]),
    setOut: () => undefined,
    sign: (_, { event, parent }) => ({ event, parent: parent?.workflow }),
    twice(n) {
      if (n === 'boom') throw new Error('boom');
      return n === 'no' ? fail('no numbers') : 2 * n;
    },
    ...own,
  };
  return { code, undone };
}

export const parcels = (...names: string[]) => ({ items: names.map((name) => ({ name })) });
