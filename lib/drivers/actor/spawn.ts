import type { Checkpoints } from '../../checkpoint';
import { START_OPTIONS, type Core, type StartOptions } from '../../core';
import { requireKnownOptions } from '../../errors/check-arguments';
import { LiveActor, startActor } from './live-actor';

export async function spawn(
  core: Core,
  checkpoints: Checkpoints,
  definition: unknown,
  options: StartOptions,
): Promise<LiveActor> {
  if (!('checkpoint' in Object(options))) {
    requireKnownOptions('spawn', options, [...START_OPTIONS, 'checkpoint']);
    return startActor(core, definition, options);
  }
  requireKnownOptions('spawn from a checkpoint', options, ['checkpoint', 'tenantId']);
  const snapshot = checkpoints.restore(definition, (options as { checkpoint: unknown }).checkpoint, options.tenantId);
  core.linker.programFor(snapshot.execution.workflow);
  const actor = new LiveActor(core, snapshot);
  await actor.start();
  return actor;
}
