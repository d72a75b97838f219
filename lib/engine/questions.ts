import type { MaybePromise } from '../async/maybe-promise';
import { allowedEvents, can, type Core, type RunMode } from '../core';
import { MODELS } from '../drivers/model/feature';
import { isPlainObject } from '../values/plain-object';

// `can` and `allowedEvents` take a runtime, or a definition and a model.

export function askCan(core: Core, mode: RunMode, [first, second, third, fourth]: unknown[]): MaybePromise<boolean> {
  return isDefinition(first)
    ? can(core, MODELS.get().snapshotOfModel(core, 'can', first, second), third, fourth, mode)
    : can(core, first, second, third, mode);
}

export function askAllowedEvents(core: Core, mode: RunMode, first: unknown, model: unknown): MaybePromise<string[]> {
  const runtime = isDefinition(first) ? MODELS.get().snapshotOfModel(core, 'allowedEvents', first, model) : first;
  return allowedEvents(core, runtime, mode);
}

/** Anything else is taken for a runtime, so that a result or a copy of one gets the message that explains it. */
function isDefinition(value: unknown): boolean {
  return typeof value === 'function' || (isPlainObject(value) && 'id' in value && 'profile' in value);
}
