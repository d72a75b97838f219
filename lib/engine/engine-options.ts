import type { DependencyContainer } from 'tsyringe';
import { container as rootContainer } from 'tsyringe';
import { systemClock, type Clock } from '../async/clock';
import type { Classes } from '../checkpoint';
import type { Settings, Transaction } from '../core';
import { DEFAULT_LIMITS, type Limits } from '../definition/limits';
import { requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { withoutUndefined } from '../values/plain-object';

/** The options of `new Engine`. */
export interface EngineOptions extends Partial<Limits> {
  /** Where services come from. Default: tsyringe's root container. */
  readonly container?: DependencyContainer;
  /** The tenant of calls that name none. */
  readonly tenantId?: string;
  /** Deep-freezes contexts, so that a handler that changes one in place fails. Meant for tests. */
  readonly freeze?: boolean;
  /** Gives the time and sets timers. Default: the system's. Tests pass a `ManualClock`. */
  readonly clock?: Clock;
  /** The classes that checkpoints may hold instances of. */
  readonly classes?: Classes;
  /**
   * Runs what hooks pass to `step.inTransaction`, for events that have no transaction of their own. It is called only
   * for events that write. For `engine.sync`, it must be synchronous.
   */
  readonly transaction?: Transaction;
}

export function settingsFrom(options: EngineOptions): Settings {
  const defaults = { ...DEFAULT_LIMITS, container: rootContainer, freeze: false, clock: systemClock };
  requireKnownOptions('Engine', options, [...Object.keys(defaults), 'tenantId', 'classes', 'transaction']);
  const settings = { ...defaults, ...withoutUndefined(options) };
  requireContainer(settings.container);
  requireClock(settings.clock);
  for (const name of Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]) {
    if (Number.isSafeInteger(settings[name]) && settings[name] >= 0) continue;
    throw new WorkflowError(
      'invalid_argument',
      `${name} must be a whole number, got ${describeValue(settings[name])}.`,
    );
  }
  return settings;
}

function requireClock(clock: Partial<Clock> | null): void {
  if (typeof clock?.now === 'function' && typeof clock.now() === 'number') return;
  throw new WorkflowError('invalid_argument', "A clock's now() must give milliseconds since 1970.");
}

export function requireContainer(container: unknown): void {
  if (typeof (container as Partial<DependencyContainer> | undefined)?.resolve === 'function') return;
  throw new WorkflowError('invalid_argument', `Expected a tsyringe container, got ${describeValue(container)}.`);
}
