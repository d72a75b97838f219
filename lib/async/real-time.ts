// A test may put fake timers in place of Node's. They are meant for the application's waits, and for the engine's clock.
// The library's own waits, such as a store's for the next turn of the event loop, would never end under them.
const timers = process.getBuiltinModule('node:timers');

/**
 * Fakes that come later cannot reach a function that is taken now. One that is there already is most likely from
 * @sinonjs/fake-timers, as those of Jest and Vitest are, and its clock keeps the original.
 */
function original<Owner, Name extends keyof Owner & string>(owner: Owner, name: Name): Owner[Name] {
  const { clock } = owner[name] as { clock?: Record<string, Owner[Name]> };
  return clock?.[`_${name}`] ?? owner[name];
}

/** Node's timers, whether or not a test has faked them. */
export const realTime = {
  setTimeout: original(timers, 'setTimeout'),
  clearTimeout: original(timers, 'clearTimeout'),
  setInterval: original(timers, 'setInterval'),
  clearInterval: original(timers, 'clearInterval'),
  setImmediate: original(timers, 'setImmediate'),
  nextTick: original(process, 'nextTick'),
  /** Milliseconds since the process started. `performance.now` and `hrtime` get faked, and this does not. */
  now: (): number => process.uptime() * 1000,
};

/** Resolves in the next turn of the event loop. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => realTime.setImmediate(resolve));
}

export function sleep(delay: number): Promise<void> {
  return new Promise((resolve) => realTime.setTimeout(resolve, delay));
}
