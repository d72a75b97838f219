import 'reflect-metadata';
import { injectable } from 'tsyringe';
import { lineageOf, type AnyClass } from './reader/metadata';

const PARAMETER_TYPES = 'design:paramtypes';
/** Where tsyringe's `@inject` keeps its tokens. */
const TOKENS = 'injectionTokens';

/** What the compiler emits for an interface, a union or a primitive: nothing that a container could supply. */
const UNINFORMATIVE: readonly unknown[] = [
  undefined,
  Object,
  String,
  Number,
  Boolean,
  Array,
  Function,
  Symbol,
  BigInt,
  Promise,
];

export function isInjectableType(type: unknown): boolean {
  return !UNINFORMATIVE.includes(type);
}

/**
 * Tells tsyringe how to construct a class, and gives the positions of the parameters of which nothing is known.
 * tsyringe reads `@inject` tokens from the class itself alone, so one that inherits its constructor is given its base's.
 */
export function makeInjectable(type: AnyClass): number[] {
  const ownsConstructor = (each: AnyClass): boolean =>
    each.length > 0 || Reflect.hasOwnMetadata(PARAMETER_TYPES, each) || Reflect.hasOwnMetadata(TOKENS, each);
  const owner = lineageOf(type).find(ownsConstructor) ?? type;

  const known = [...((Reflect.getOwnMetadata(PARAMETER_TYPES, owner) ?? []) as unknown[])];
  Object.assign(known, Reflect.getOwnMetadata(TOKENS, owner));
  // Unknown parameters keep their places, so that neither tsyringe nor a later call takes them for none.
  const parameters = Array.from({ length: Math.max(known.length, owner.length) }, (_, index) => known[index]);
  const unknown = parameters.flatMap((parameter, index) => (isInjectableType(parameter) ? [] : [index]));

  Reflect.defineMetadata(PARAMETER_TYPES, parameters, type);
  injectable()(type as new () => object);
  return unknown;
}
