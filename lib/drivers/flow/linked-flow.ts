import { AbortScope } from '../../async/abort-scope';
import type { Clock } from '../../async/clock';
import { andThen, attempt, type MaybePromise } from '../../async/maybe-promise';
import { FLOW_EVENT } from '../../compiler/compile';
import {
  announce,
  CallScope,
  newExecution,
  StreamScope,
  writeInEngineTransaction,
  type Core,
  type RunMode,
} from '../../core';
import { requireKnownOptions } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import { refuseChild, refuseCompensation, type LinkedRoute } from '../../pipeline/link-route';
import { runPacket } from '../../pipeline/run-packet';
import { StreamReader, type StreamOptions } from '../../pipeline/stream-reader';
import { describeValue } from '../../values/describe-value';
import { millisecondsOf } from '../../values/duration';
import { compensatedCall } from './compensated-call';
import type { CallOptions, FlowOptions } from './flow-handle';
import { requireRunOptions } from './run-options';

/** Calls and streams of one flow, for `engine` and `engine.sync`. */
export class LinkedFlow {
  private readonly route: LinkedRoute;

  constructor(
    private readonly core: Core,
    private readonly definition: unknown,
    private readonly options: FlowOptions,
    private readonly mode: RunMode,
  ) {
    requireKnownOptions('flow', options, ['tenantId', 'meta']);
    const workflow = core.linker.compile(definition);
    if (workflow.ir.profile !== 'flow') {
      throw new WorkflowError(
        'invalid_argument',
        `${workflow.label} has states, so it is not a flow. Use init and handleEvent.`,
      );
    }
    this.route = core.linker.programFor(workflow).route;
  }

  call(method: 'call' | 'callAll', packet: unknown, options: CallOptions = {}): MaybePromise<unknown> {
    requireRunOptions(method, options, ['signal', 'timeout']);
    const keepsAll = method === 'callAll';
    const refusal = refuseChild(this.route, 'flow.call or flow.callAll');
    if (refusal !== undefined) throw new WorkflowError('invalid_argument', refusal);
    const scope = new CallScope(this.core, this.execution(), this.mode, FLOW_EVENT, packet);
    const run = (signal: AbortSignal | undefined): MaybePromise<unknown> =>
      this.route.compensated
        ? compensatedCall(this.route, packet, scope, signal, keepsAll)
        : andThen(runPacket(this.route, packet, scope, signal, keepsAll), ({ packets }) => {
            scope.isOver = true;
            return andThen(writeInEngineTransaction(scope), () => (keepsAll ? packets : packets[0]));
          });
    const called = attempt(
      () => (options.timeout === undefined ? run(options.signal) : withTimeout(scope.clock, options, run)),
      (thrown) => {
        if (thrown instanceof WorkflowError) scope.reportError(thrown);
        throw thrown;
      },
    );
    return andThen(called, (result) => {
      scope.isOver = true;
      return andThen(announce(scope), () => result);
    });
  }

  reader(input: unknown, options: StreamOptions = {}): StreamReader {
    requireRunOptions('stream', options, ['signal', 'ordered', 'onError']);
    const { sync } = this.mode;
    if (!(Symbol.iterator in Object(input) || (!sync && Symbol.asyncIterator in Object(input)))) {
      const expected = sync ? 'an iterable' : 'an iterable, an async iterable or a Node stream';
      throw new WorkflowError('invalid_argument', `stream takes ${expected}, got ${describeValue(input)}.`);
    }
    const refusal = refuseCompensation(this.route, 'a stream');
    if (refusal !== undefined) throw new WorkflowError('invalid_argument', refusal);
    const scope = new StreamScope(this.core, this.execution(), this.mode, FLOW_EVENT, undefined);
    return new StreamReader(this.route, scope, input as Iterable<unknown>, options, (error) =>
      scope.reportError(error),
    );
  }

  /** Each call or stream has an id of its own, so that its reports can be told apart. */
  private execution(): ReturnType<typeof newExecution> {
    return newExecution(this.core, this.definition, this.options, this.core.optionalTenant(this.options.tenantId));
  }
}

/** Gives `run` a signal that aborts with the caller's, or when the time is up. */
async function withTimeout(
  clock: Clock,
  { signal, timeout }: CallOptions,
  run: (signal: AbortSignal) => unknown,
): Promise<unknown> {
  const signals = new AbortScope(signal && { signal });
  const delay = millisecondsOf(timeout) as number;
  const cancel = clock.schedule(
    () => signals.abort(new WorkflowError('timeout', `The call took longer than ${delay} ms.`)),
    delay,
  );
  try {
    return await run(signals.signal);
  } finally {
    cancel();
    signals.release();
  }
}
