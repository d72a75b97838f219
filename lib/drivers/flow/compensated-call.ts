import { AbortScope } from '../../async/abort-scope';
import { andThen, attempt, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { writeInEngineTransaction, type CallScope } from '../../core';
import type { LinkedRoute } from '../../pipeline/link-route';
import { MemoryRecorder, type BegunCall } from '../../pipeline/memory-recorder';
import { Token } from '../../pipeline/route-node';
import { SupervisedRun, type Ending } from '../../pipeline/supervised-run';
import { AS_THE_STAGE, compensateAll } from '../invocation/compensate-all';

/** A `flow.call` whose route has stages to compensate. If it fails, in its writes too, it undoes them before it throws. */
export function compensatedCall(
  route: LinkedRoute,
  packet: unknown,
  scope: CallScope,
  signal: AbortSignal | undefined,
  keepsAll: boolean,
): MaybePromise<unknown> {
  signal?.throwIfAborted();
  const recorder = new MemoryRecorder();
  const run = new SupervisedRun(route, scope, recorder, keepsAll);
  const token = new Token(packet, route.start, undefined, 0);
  token.isFirst = true;
  const cancel = (): void => run.cancel(signal?.reason);
  signal?.addEventListener('abort', cancel);

  const commit = (ending: Ending): MaybePromise<unknown> => {
    signal?.removeEventListener('abort', cancel);
    if (ending.status !== 'succeeded') throw ending.status === 'failed' ? ending.error : signal?.reason;
    return andThen(writeInEngineTransaction(scope), () => ending.packet);
  };
  const undo = ({ node, call, packet, result }: BegunCall, attempt: number): Pending =>
    node.compensate(packet, result, scope.stepFor(node.component, new AbortScope(), call, attempt), scope.sync);
  return attempt(
    () => andThen(run.start([token]), commit),
    (thrown) =>
      andThen(compensateAll(recorder, scope, undo, AS_THE_STAGE), () => {
        throw thrown;
      }),
  );
}
