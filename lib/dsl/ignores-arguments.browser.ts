import type { AnyClass } from './reader/metadata';

/** With no parser, which would weigh half as much as the engine. So a class inside this one could mislead it. */
export function ignoresArguments(type: AnyClass): boolean {
  const source = Function.prototype.toString.call(type);
  return /\bconstructor\s*\(\s*\)\s*\{/.test(source) && !/\barguments\b/.test(source);
}
