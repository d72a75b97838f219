import type { DependencyContainer } from 'tsyringe';
import type { Component } from '../../compiler/component';
import type { Reference } from '../../definition/check/place';
import { tokenAndMethod } from '../../definition/method-name';
import { isInjectableType } from '../../dsl/make-injectable';
import type { Slot } from '../../dsl/reader/bindings';
import type { ClassDefinition } from '../../dsl/reader/class-definition';
import type { WorkflowClass } from '../../dsl/workflow';
import type { Keys } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { warn } from '../../errors/warn';
import { isPlainObject } from '../../values/plain-object';
import { isSchema } from '../payload/standard-schema';
import { instanceFrom, resolveService, WITH_METADATA } from './resolve-service';

/** Where the names of one workflow lead: to the members of a class, or to the tokens of a container. */
export interface Supplier {
  /** The `this` of handlers that are plain functions. */
  readonly receiver: unknown;
  /** May throw. */
  supply(reference: Reference): unknown;
  /** Where to lay the blame when `supply` throws. */
  placeOf(reference: Reference): Keys;
  memo(composer: Component): unknown;
}

export function tokenSupplier(container: DependencyContainer): Supplier {
  // Kept, so that the methods of one token run on one instance.
  const services = new Map<string, unknown>();
  const serviceAt = (token: string): unknown => {
    if (!services.has(token)) services.set(token, instanceFrom(container, resolveService(container, token)));
    return services.get(token);
  };
  return {
    receiver: undefined,
    supply({ kind, name }) {
      // A token may itself have a `#` in it.
      const [token, method] = kind === 'handler' && !container.isRegistered(name, true) ? tokenAndMethod(name) : [];
      if (token !== undefined && method !== undefined) {
        const service = serviceAt(token) as Record<string, unknown> | undefined;
        const code = service?.[method];
        if (typeof code === 'function') return code.bind(service) as unknown;
        throw new Error(`${quote(token)} has no method ${quote(method)}.`);
      }
      if (kind === 'handler') return serviceAt(name);
      const value = resolveService(container, name);
      if (kind !== 'payload' && kind !== 'flow' && kind !== 'child') return instanceFrom(container, value);
      // A class registered with `useClass` comes back as an instance.
      return isInstance(value) && !(kind === 'payload' && isSchema(value)) ? value.constructor : value;
    },
    placeOf: ({ keys }) => keys,
    memo: ({ memo }) => memo,
  };
}

/** `guard` runs each resolution, so that every missing service is reported and not only the first. */
export function memberSupplier(
  container: DependencyContainer,
  type: WorkflowClass,
  { bindings }: ClassDefinition,
  guard: (keys: Keys, resolve: () => unknown) => unknown,
): Supplier | undefined {
  const workflow = guard([], () => resolveService(container, type)) as Record<string, unknown> | undefined;
  const filled = new Map<string, unknown>();
  for (const [name, slot] of bindings.slots) {
    const service = guard(['members', name], () => fill(container, workflow, name, slot));
    filled.set(name, service);
    // Not enumerable, which tells it from an initializer should another engine be given this same object.
    if (workflow && service && valueOf(workflow, name, slot) === undefined)
      Reflect.defineProperty(workflow, name, { value: service, enumerable: false });
  }
  if (workflow === undefined || [...filled.values()].includes(undefined)) return undefined;
  for (const name of bindings.plainDones) {
    if (workflow[name])
      warn(`${type.name}.${name}: @Done ignores a condition in a property, so every packet leaves. Make it a method.`);
  }

  const others = {
    payload: bindings.payloads,
    flow: bindings.flows,
    child: bindings.children,
    migration: bindings.migrations,
  };
  return {
    receiver: workflow,
    supply: ({ kind, name }) =>
      kind === 'payload' || kind === 'flow' || kind === 'child' || kind === 'migration'
        ? others[kind].get(name)
        : (filled.get(name) ?? memberOf(workflow, name)),
    placeOf: ({ kind, name, keys }) => (kind === 'payload' || kind === 'migration' ? keys : ['members', name]),
    memo: ({ name, memo }) => bindings.memos.get(name) ?? memo,
  };
}

function fill(
  container: DependencyContainer,
  workflow: Record<string, unknown> | undefined,
  name: string,
  slot: Slot,
): unknown {
  const wasFilled = workflow !== undefined && Object.getOwnPropertyDescriptor(workflow, name)?.enumerable === false;
  const own = wasFilled || workflow === undefined ? undefined : valueOf(workflow, name, slot);
  if (own !== undefined) return own;
  if (slot.token !== undefined || isInjectableType(slot.declaredType)) {
    return instanceFrom(container, resolveService(container, slot.token ?? slot.declaredType)) ?? null;
  }
  // With no workflow object there is no telling whether an initializer would have filled the property.
  if (workflow === undefined) return undefined;
  throw new Error(
    "the property's class is not known. Name it, or a token, in the decorator: { use: TheClass }. Without that, its type " +
      'must be a class, ' +
      WITH_METADATA,
  );
}

/** What the class itself put in a slot: an initializer's value, or a subclass's method. */
function valueOf(workflow: Record<string, unknown>, name: string, slot: Slot): unknown {
  const value = memberOf(workflow, name);
  return value === slot.overrides ? undefined : value;
}

/** With `useDefineForClassFields`, a base's empty property hides the method that overrides it. */
function memberOf(workflow: Record<string, unknown>, name: string): unknown {
  return workflow[name] ?? Reflect.get(Object.getPrototypeOf(workflow) as object, name, workflow);
}

function isInstance(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !isPlainObject(value);
}
