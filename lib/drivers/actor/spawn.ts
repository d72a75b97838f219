import { restore } from '../../checkpoint/restore';
import type { Core } from '../../core/core';
import { runAndCommit } from '../../core/macrostep/commit';
import { ASYNC } from '../../core/macrostep/scope';
import { START_OPTIONS, startTurn, type StartOptions } from '../../core/macrostep/start-turn';
import { Snapshot } from '../../core/snapshot/snapshot';
import { requireKnownOptions } from '../../errors/check-arguments';
import { LiveActor } from './live-actor';

export async function spawn(core: Core, definition: unknown, options: StartOptions): Promise<LiveActor> {
  let snapshot: Snapshot;
  if ('checkpoint' in Object(options)) {
    requireKnownOptions('spawn from a checkpoint', options, ['checkpoint', 'tenantId']);
    snapshot = restore(core, definition, (options as { checkpoint: unknown }).checkpoint, options.tenantId);
    core.linker.programFor(snapshot.execution.workflow);
  } else {
    requireKnownOptions('spawn', options, [...START_OPTIONS, 'checkpoint']);
    const result = await runAndCommit(startTurn(core, definition, options, ASYNC));
    if (result.status === 'error') throw result.error;
    snapshot = Snapshot.of(result.runtime);
  }
  const actor = new LiveActor(core, snapshot);
  await actor.start();
  return actor;
}
