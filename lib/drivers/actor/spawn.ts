import type { Checkpoints } from '../../checkpoint';
import { ASYNC, Snapshot, START_OPTIONS, startMacrostep, type Core, type StartOptions } from '../../core';
import { requireKnownOptions } from '../../errors/check-arguments';
import { runAndCommit } from '../in-memory';
import { LiveActor } from './live-actor';

export async function spawn(
  core: Core,
  checkpoints: Checkpoints,
  definition: unknown,
  options: StartOptions,
): Promise<LiveActor> {
  let snapshot: Snapshot;
  if ('checkpoint' in Object(options)) {
    requireKnownOptions('spawn from a checkpoint', options, ['checkpoint', 'tenantId']);
    snapshot = checkpoints.restore(definition, (options as { checkpoint: unknown }).checkpoint, options.tenantId);
    core.linker.programFor(snapshot.execution.workflow);
  } else {
    requireKnownOptions('spawn', options, [...START_OPTIONS, 'checkpoint']);
    const result = await runAndCommit(startMacrostep(core, definition, options, ASYNC));
    if (result.status === 'error') throw result.error;
    snapshot = Snapshot.of(result.runtime);
  }
  const actor = new LiveActor(core, snapshot);
  await actor.start();
  return actor;
}
