import { gate } from './actor-rig';

/** A machine whose state `booking` invokes the stages `flight` and `hotel`, which `undo` compensates. */
export function trip({ invoke = {}, flight = {}, hotel = {}, state = {}, ...rest } = {}) {
  const route = [
    ['stage', 'flight', { compensate: 'undo', ...flight }],
    ['stage', 'hotel', { compensate: 'undo', ...hotel }],
  ];
  const outcomes = { onDone: { to: 'booked', action: 'keep' }, onError: { to: 'failed', action: 'keep' } };
  const given = Object.entries({ route, ...outcomes, ...invoke }).filter(([, value]) => value !== undefined);
  return {
    id: 'trip',
    profile: 'fsm',
    initialState: 'booking',
    states: {
      booking: { invoke: Object.fromEntries(given), ...state },
      booked: {},
      failed: {},
      cancelled: { type: 'final' },
    },
    transitions: { cancel: { to: 'cancelled' }, again: { to: 'booking', reenter: true }, note: { action: 'keep' } },
    ...rest,
  };
}

/**
 * The code of `trip`. `calls` lists what ran, `undone` has each compensation's arguments, and `steps` each name's steps.
 * A function in `own` runs first, and its result stands if it gives one.
 */
export function tripCode(own = {}) {
  const [calls, undone, steps] = [[], [], {}];
  const plain = {
    flight: (plan) => ({ ...plan, seat: '1A' }),
    hotel: (plan) => ({ ...plan, room: 7 }),
    undo: (packet, result, { key }) => void undone.push({ packet, result, key }),
    keep: (_, { payload }) => ({ kept: payload }),
  };
  const code = { ...own };
  for (const [name, handler] of Object.entries<any>(plain)) {
    code[name] = async (...args) => {
      calls.push(name);
      (steps[name] ??= []).push(args.at(-1));
      return (await own[name]?.(...args)) ?? handler(...args);
    };
  }
  return { code, calls, undone, steps };
}

/** A stage that waits until the test lets it go on. With `honoursSignal`, it rejects once its signal aborts. */
export function heldStage({ honoursSignal = true } = {}) {
  const [began, held] = [gate(), gate()];
  const stage = (_, step) =>
    new Promise((resolve, reject) => {
      began.open(step);
      void held.passed.then(resolve);
      if (honoursSignal) step.signal.addEventListener('abort', () => reject(step.signal.reason));
    });
  return { stage, began: began.passed as Promise<any>, release: held.open };
}
