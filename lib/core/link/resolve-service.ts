import type { DependencyContainer, InjectionToken } from 'tsyringe';
import { makeInjectable } from '../../dsl/make-injectable';
import type { AnyClass } from '../../dsl/reader/metadata';
import type { Handler } from '../../handler/handler';
import { describeValue, quote } from '../../values/describe-value';
import { messageOf } from '../../values/thrown';
import { traceable } from '../self-send';

/** Resolves a token, with errors that say what to do. */
export function resolveService(container: DependencyContainer, token: unknown): unknown {
  if (container.isRegistered(token as InjectionToken, true))
    return resolveRegistered(container, token as InjectionToken);
  if (typeof token === 'string' || typeof token === 'symbol') {
    throw new Error(`nothing is registered in the container under the token ${quote(String(token))}.`);
  }
  const [unknown] = typeof token === 'function' ? makeInjectable(token as AnyClass) : [];
  if (unknown === undefined) return container.resolve(token as InjectionToken);
  throw new Error(
    `the type of constructor parameter ${unknown + 1} of ${(token as AnyClass).name} is not known. ` +
      'Give the parameter @inject(token). Without that, it must be a class, in a class that has a decorator such as ' +
      '@Machine or @injectable(), built with "emitDecoratorMetadata", which tsx, esbuild and Vitest ignore.',
  );
}

function resolveRegistered(container: DependencyContainer, token: InjectionToken): unknown {
  try {
    return container.resolve(token);
  } catch (cause) {
    // What tsyringe says when `register(token, fn)` has made it take a function for a class.
    if (typeof token !== 'string' || !/^TypeInfo not known|is not a constructor/.test(messageOf(cause))) throw cause;
    const cure = 'Register a function as { useValue }, and give a class with services @injectable().';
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
