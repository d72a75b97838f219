import type { Checkpoints } from '../../checkpoint';
import { START_OPTIONS, type Core, type StartOptions } from '../../core';
import { requireKnownOptions } from '../../errors/check-arguments';
import { MODELS } from '../model/feature';
import { INVOCATIONS } from '../invocation/feature';
import { LiveActor, startActor } from './live-actor';

export async function spawn(
  engine: { readonly core: Core; readonly checkpoints: Checkpoints },
  definition: unknown,
  options: StartOptions,
): Promise<LiveActor> {
  const { core } = engine;
  // Now, and not in the middle of the event that first enters such a state.
  if (INVOCATIONS.parts === undefined && core.linker.compile(definition).ir.states.some(({ invoke }) => invoke))
    INVOCATIONS.get();
  if ('model' in Object(options)) return MODELS.get().spawnOnModel(core, definition, options);
  if (!('checkpoint' in Object(options))) {
    requireKnownOptions('spawn', options, [...START_OPTIONS, 'checkpoint', 'model']);
    return startActor(core, definition, options);
  }
  requireKnownOptions('spawn from a checkpoint', options, ['checkpoint', 'tenantId']);
  const snapshot = engine.checkpoints.restore(
    definition,
    (options as { checkpoint: unknown }).checkpoint,
    options.tenantId,
  );
  core.linker.programFor(snapshot.execution.workflow);
  const actor = new LiveActor(core, snapshot);
  await actor.start();
  return actor;
}
