import '../platform/reflect';
import { injectable } from 'tsyringe';
import { ignoresArguments } from './ignores-arguments';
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

const standIns = new WeakMap<AnyClass, AnyClass>();

export function isInjectableType(type: unknown): boolean {
  return !UNINFORMATIVE.includes(type);
}

/**
 * The token or the class of each parameter of a constructor, with `undefined` in the place of an unknown one. tsyringe
 * reads `@inject` tokens from the class itself alone. Here, a class that inherits its constructor has its base's.
 */
export function parametersOf(type: AnyClass): unknown[] {
  const lineage = lineageOf(type);
  const declares = (each: AnyClass): boolean =>
    each.length > 0 || Reflect.hasOwnMetadata(PARAMETER_TYPES, each) || Reflect.hasOwnMetadata(TOKENS, each);
  const owner = lineage.find(declares) ?? type;

  const known = [...((Reflect.getOwnMetadata(PARAMETER_TYPES, owner) ?? []) as unknown[])];
  Object.assign(known, Reflect.getOwnMetadata(TOKENS, owner));
  const length = Math.max(known.length, owner.length);
  if (length === 0 || lineage.slice(0, lineage.indexOf(owner)).some(ignoresArguments)) return [];
  return Array.from({ length }, (_, index) => known[index]);
}

/** How many arguments a class's constructor needs, whether that is its own or inherited. */
export function parameterCountOf(type: AnyClass): number {
  const namesParameter = (each: AnyClass): boolean =>
    /\bconstructor\s*\(\s*[^\s).]/.test(Function.prototype.toString.call(each));
  return lineageOf(type).find((each) => each.length > 0 || namesParameter(each) || ignoresArguments(each))?.length ?? 0;
}

/** Puts tokens in the place of the compiler's type metadata. A copy, since tsyringe writes to the list. */
export function declareParameters(type: AnyClass, parameters: readonly unknown[]): void {
  Reflect.defineMetadata(PARAMETER_TYPES, [...parameters], type);
}

/** Tells tsyringe how to construct a class, as `@injectable()` does. Only for workflows: other classes are not ours. */
export function makeInjectable(type: AnyClass, parameters = parametersOf(type)): void {
  declareParameters(type, parameters);
  injectable()(type as new () => object);
}

/** A class for which tsyringe builds a `type` with all its services, so that it need be told nothing about `type`. */
export function standInFor(type: AnyClass): AnyClass {
  let standIn = standIns.get(type);
  if (standIn === undefined) {
    standIn = function (...services: unknown[]): unknown {
      return Reflect.construct(type, services);
    } as unknown as AnyClass;
    // tsyringe's errors take the names of the class and its parameters from these.
    Object.defineProperties(standIn, { name: { value: type.name }, toString: { value: () => type.toString() } });
    makeInjectable(standIn, parametersOf(type));
    standIns.set(type, standIn);
  }
  return standIn;
}
