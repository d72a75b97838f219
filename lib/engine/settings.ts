import { container as rootContainer, type DependencyContainer } from 'tsyringe';
import { systemClock, type Clock } from '../async/clock';
import { DEFAULT_LIMITS, type Limits } from '../definition/limits';
import { requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { withoutUndefined } from '../values/plain-object';
import type { EngineOptions } from './engine-options';

/** An engine's options, checked, and with the defaults filled in. */
export type Settings = EngineOptions & Limits & Required<Pick<EngineOptions, 'container' | 'freeze' | 'clock'>>;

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
