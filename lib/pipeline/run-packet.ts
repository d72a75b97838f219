import type { MaybePromise } from '../async/maybe-promise';
import { WorkflowError } from '../errors/workflow-error';
import type { Replacement, Wait } from '../handler/outcomes';
import type { Host } from './host';
import type { LinkedRoute } from './link-route';
import { Run } from './run';
import { OnePacket } from './source';

/** The result of running a route on one packet. */
export interface PacketOutcome {
  /** The packets that came out, in order. At most one, unless all were asked for. */
  readonly packets: readonly unknown[];
  readonly wait: Wait<unknown> | undefined;
  readonly replacement: Replacement | undefined;
  /** The memos for an execution to keep. */
  readonly memos: readonly (readonly [string, unknown])[];
}

/** Runs a route on one packet. Several out are an error, unless `keepsAll`. When `signal` aborts, it does not wait for handlers. */
export function runPacket(
  route: LinkedRoute,
  packet: unknown,
  host: Host,
  signal?: AbortSignal,
  keepsAll = false,
): MaybePromise<PacketOutcome> {
  signal?.throwIfAborted();
  const run = new Run(route, host, new OnePacket(packet), true);
  const packets: unknown[] = [];

  function end(wait?: Wait<unknown>): PacketOutcome {
    if (wait === undefined) run.signals.release();
    else run.stop();
    const memos = route.composers.flatMap(({ memoKey, index }) => {
      const state = run.composerStates[index];
      return memoKey === undefined || state === undefined ? [] : [[memoKey, state.memo] as const];
    });
    return { packets, wait, replacement: run.replacement, memos };
  }

  function collect(): PacketOutcome | undefined {
    for (let token = run.poll(true); token !== undefined; token = run.poll(true)) {
      if (token.state === 'waiting') return end(token.packet as Wait<unknown>);
      if (token.state === 'out' && (keepsAll || packets.length === 0)) {
        packets.push(token.packet);
        continue;
      }
      const error = token.state === 'out' ? missingFanIn(route, token.packet) : token.packet;
      run.stop(error);
      throw error;
    }
    return run.isOver ? end() : undefined;
  }

  const outcome = collect();
  if (outcome !== undefined) return outcome;

  let abort = (): void => undefined;
  const later = new Promise<PacketOutcome>((resolve, reject) => {
    run.onWake = () => {
      try {
        const late = collect();
        if (late !== undefined) resolve(late);
      } catch (thrown) {
        reject(thrown);
      }
    };
    abort = () => {
      run.stop(signal?.reason);
      reject(signal?.reason);
    };
  });
  if (signal === undefined) return later;
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  return later.finally(() => signal.removeEventListener('abort', abort));
}

export function missingFanIn({ composers }: LinkedRoute, packet: unknown): WorkflowError {
  const names = [...new Set(composers.map(({ component }) => `'${component.name}'`))].join(', ');
  const message =
    `The route gave several packets where one is expected: nothing gathers them after ${names}. ` +
    "End the route with a composer that gathers them and lets one out in its 'flush'. A flow also has callAll.";
  return new WorkflowError('action_failed', message, { component: composers.at(-1)?.component.name, packet });
}
