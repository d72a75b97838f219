import { Lifecycle, type DependencyContainer } from 'tsyringe';

interface Registration {
  readonly options: { readonly lifecycle: Lifecycle };
}

/** The parts of tsyringe's container that are used here and are not in its typings. */
interface Internals {
  readonly _registry: { entries(): Iterable<[unknown, readonly Registration[]]> };
  /** What both `resolve` and `resolveAll` end in. */
  resolveRegistration(registration: Registration, context: unknown): unknown;
}

/**
 * A child container that is safe to dispose. tsyringe builds a parent's singleton in whichever child asks first, with
 * that child's services, and disposes it with that child. So singletons are sent to the parent.
 */
export function agentContainer(parent: DependencyContainer): DependencyContainer {
  const child = parent.createChildContainer();
  const internals = child as unknown as Internals;
  const resolveHere = internals.resolveRegistration.bind(child);
  const isOwn = (registration: Registration): boolean =>
    [...internals._registry.entries()].some(([, own]) => own.includes(registration));
  internals.resolveRegistration = (registration, context) =>
    registration.options.lifecycle === Lifecycle.Singleton && !isOwn(registration)
      ? (parent as unknown as Internals).resolveRegistration(registration, context)
      : resolveHere(registration, context);
  return child;
}
