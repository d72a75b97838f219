import type { DependencyContainer, InjectionToken } from 'tsyringe';
import { isInjectableType, makeInjectable, parametersOf, standInFor } from '../../dsl/make-injectable';
import type { AnyClass } from '../../dsl/reader/metadata';
import { isWorkflowClass } from '../../dsl/workflow';
import type { Handler } from '../../handler/handler';
import { describeValue, quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { traceable } from '../self-send';

export const WITH_METADATA =
  'built with "emitDecoratorMetadata", which standard decorators, tsx and esbuild do not support.';

const USE_FACTORY = 'Register that class with { useFactory }';

/** Resolves a token, with errors that say what to do. */
export function resolveService(container: DependencyContainer, token: unknown): unknown {
  if (container.isRegistered(token as InjectionToken, true))
    return resolveRegistered(container, token as InjectionToken);
  if (typeof token === 'string' || typeof token === 'symbol') {
    throw new Error(`nothing is registered in the container under the token ${quote(String(token))}.`);
  }
  return typeof token === 'function'
    ? construct(container, token as AnyClass)
    : container.resolve(token as InjectionToken);
}

/** Builds whatever tsyringe builds, and also a class that inherits its constructor or has `@inject` alone. */
function construct(container: DependencyContainer, type: AnyClass): unknown {
  const resolve = (token: AnyClass): unknown => container.resolve(token as InjectionToken);
  const parameters = parametersOf(type);
  const unknown = parameters.findIndex((parameter) => !isInjectableType(parameter));
  if (isWorkflowClass(type)) {
    if (unknown >= 0) throw unknownParameter(type, unknown);
    makeInjectable(type, parameters);
  } else if (type.length === 0 && parameters.length > 0 && unknown < 0) {
    // If tsyringe does not know such a class, it builds it with no services, and says nothing.
    return resolve(standInFor(type));
  }
  try {
    return resolve(type);
  } catch (cause) {
    const message = messageOf(cause);
    if (unknown >= 0 && /TypeInfo not known|undefined constructor/.test(message)) throw unknownParameter(type, unknown);
    if (message === `TypeInfo not known for "${type.name}"`) return resolve(standInFor(type));
    throw withCure(cause);
  }
}

function unknownParameter(type: AnyClass, index: number): Error {
  const cure = isWorkflowClass(type) ? 'List the services in the class decorator: { inject: [TheClass] }' : USE_FACTORY;
  return new Error(
    `the type of constructor parameter ${index + 1} of ${type.name} is not known. ${cure}, or give the parameter ` +
      '@inject(token). Without that, it must be a class, in a class that has a decorator such as @Machine or ' +
      `@injectable(), ${WITH_METADATA}`,
  );
}

/** tsyringe names a service of a service that it cannot build, and no cure. */
function withCure(cause: unknown): unknown {
  const message = messageOf(cause);
  if (!/TypeInfo not known for "(?!Object")[^"]*"$/.test(message)) return cause;
  return new Error(`${message}. ${USE_FACTORY}, or give it @injectable(), ${WITH_METADATA}`, { cause });
}

function resolveRegistered(container: DependencyContainer, token: InjectionToken): unknown {
  try {
    return container.resolve(token);
  } catch (cause) {
    // What tsyringe says when `register(token, fn)` has made it take a function for a class.
    if (typeof token !== 'string' || !/^TypeInfo not known|is not a constructor/.test(messageOf(cause))) throw cause;
    const cure = 'Register a function or a schema as { useValue }, and give a class with services @injectable().';
    throw new Error(`what the token ${quote(token)} holds cannot be constructed (${messageOf(cause)}). ${cure}`, {
      cause,
    });
  }
}

/** A token may hold a class, which then stands for an instance of it. */
export function instanceFrom(container: DependencyContainer, value: unknown): unknown {
  if (typeof value !== 'function') return value;
  const prototype = (value.prototype ?? {}) as Readonly<Record<string, unknown>>;
  const isClass =
    ['call', 'plug', 'unplug'].some((name) => typeof prototype[name] === 'function') ||
    /^class\b/.test(Function.prototype.toString.call(value));
  return isClass ? resolveService(container, value) : value;
}

export function methodOf(service: unknown, name: string): Handler | undefined {
  const method: unknown = typeof service === 'object' ? (service as Record<string, unknown> | null)?.[name] : undefined;
  return typeof method === 'function' ? traceable(method as Handler['call'], service) : undefined;
}

export function handlerFrom(service: unknown, receiver: unknown): Handler {
  const handler =
    typeof service === 'function' ? traceable(service as Handler['call'], receiver) : methodOf(service, 'call');
  if (handler !== undefined) return handler;
  throw new Error(`expected a function, or an object or class with a call() method, got ${describeValue(service)}.`);
}
