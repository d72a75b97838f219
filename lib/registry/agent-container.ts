import { container as root, Lifecycle, type DependencyContainer, type Disposable } from 'tsyringe';
import { warn } from '../errors/warn';
import { WorkflowError } from '../errors/workflow-error';
import { messageOf } from '../values/thrown';

interface Registration {
  readonly options: { readonly lifecycle: Lifecycle };
}

/**
 * The private parts of tsyringe's container that are used here. Its public API tells neither the lifecycle of a
 * registration nor what a container will dispose.
 */
interface Internals {
  readonly _registry: { entries(): Iterable<[unknown, readonly Registration[]]> };
  readonly disposables: Set<Disposable>;
  /** What both `resolve` and `resolveAll` end in. */
  resolveRegistration(registration: Registration, context: object): unknown;
}

const internalsOf = (container: DependencyContainer): Internals => container as unknown as Internals;

/**
 * A child container that is safe to dispose. tsyringe builds a parent's singleton in whichever child asks first, with
 * that child's services, and disposes it with that child. So singletons are sent to the parent.
 */
export function agentContainer(parent: DependencyContainer): DependencyContainer {
  const child = parent.createChildContainer();
  const internals = internalsOf(child);
  const registrations = (): Registration[] => [...internals._registry.entries()].flatMap(([, each]) => each);
  // A child starts with all the registrations of a token if one of them is container-scoped.
  const inherited = new Set(registrations());
  const isParents = (registration: Registration): boolean =>
    inherited.has(registration) || !registrations().includes(registration);

  const resolveHere = internals.resolveRegistration.bind(child);
  internals.resolveRegistration = (registration, context) =>
    registration.options.lifecycle === Lifecycle.Singleton && isParents(registration)
      ? // In a new context, or it would be given the agent's resolution-scoped services.
        internalsOf(parent).resolveRegistration(registration, new (context.constructor as new () => object)())
      : resolveHere(registration, context);

  // tsyringe's own stops at the first service that throws.
  const close = child.dispose.bind(child);
  child.dispose = () => {
    const services = [...internals.disposables];
    internals.disposables.clear();
    return disposeAll([{ dispose: close }, ...services]);
  };
  return child;
}

/** Disposes all and waits for all. Then it rejects with the first failure, and the others become warnings. */
export async function disposeAll(disposables: readonly Disposable[]): Promise<void> {
  const outcomes = await Promise.allSettled(disposables.map(async (each) => each.dispose()));
  const [first, ...others] = outcomes.filter((outcome) => outcome.status === 'rejected');
  for (const { reason } of others) warn(`Disposing an agent's services failed: ${messageOf(reason)}`);
  if (first !== undefined) throw first.reason;
}

/** Tries `agentContainer` on containers of its own, so that a tsyringe with other private parts shows at start-up. */
export function requireKnownTsyringe(): void {
  class Service {
    isDisposed = false;
    dispose(): void {
      this.isDisposed = true;
    }
  }
  let cause: unknown;
  try {
    const parent = root.createChildContainer().registerSingleton('shared', Service);
    const child = agentContainer(parent).registerSingleton('own', Service);
    const [shared, own] = [child.resolve<Service>('shared'), child.resolve<Service>('own')];
    const isListed = internalsOf(child).disposables.has(own);
    void child.dispose();
    if (isListed && own.isDisposed && !shared.isDisposed) return;
  } catch (thrown) {
    cause = thrown;
  }
  const message =
    "A Registry cannot work with the installed version of tsyringe: it could not tell an agent's services from " +
    'shared ones. Install tsyringe 4.10.';
  throw new WorkflowError('missing_package', message, { cause });
}
