// A browser has no async context to keep or to leave.

export function inThisContext<Args extends unknown[], T>(work: (...args: Args) => T): (...args: Args) => T {
  return work;
}

export function outsideAnyContext<T>(work: () => T): T {
  return work();
}
