import type { Pending } from '../async/maybe-promise';
import type { Dispatcher, EffectSource, Sender } from '../core';
import { badEventName, requireKnownOptions } from '../errors/check-arguments';
import { keptEventName } from '../errors/error-text';
import { WorkflowError } from '../errors/workflow-error';
import { messageFor } from './operations/enqueue';
import { copyOfStart, prepareStart, type PreparedStart } from './operations/start';
import { errorRecord, type StoredEntry } from './records/log-entry';
import { submissionOf } from './records/stored-event';
import { alreadyStarted, nameOf, unknownExecution } from './refusals';
import type { DurableRequest, Origin } from './requests';
import type { RunnerContext, Target } from './runner-context';
import type { Dispatch } from './store';
import { targetOf } from './target';

/** `step.enqueue` and `step.start`. Arguments are checked and copied at the call, and carried out in the sender's commit. */
export function newDispatcher(runnerOf: () => RunnerContext): Dispatcher {
  return {
    enqueue({ tenantId }: Sender, definition, executionId, event, payload) {
      const runner = runnerOf();
      const target = targetOf(runner, definition, tenantId, executionId);
      if (typeof event !== 'string') throw badEventName(event);
      const secret = runner.core.linker.compile(definition).secrets.of(event);
      const submission = submissionOf(runner.checkpoints, event, payload, undefined, secret);
      return new StepRequest(
        runner,
        `enqueue:${keptEventName(event)}`,
        () => unknownExecution(target.key),
        () =>
          Promise.resolve({
            dispatch: { type: 'enqueue', key: target.key, ...messageFor(runner, target, submission) },
          }),
      );
    },

    start(sender: Sender, definition, options) {
      const runner = runnerOf();
      requireKnownOptions('step.start', options, ['executionId', 'context', 'meta', 'input']);
      const { executionId = sender.newId(), ...given } = options as { executionId?: unknown };
      const target = targetOf(runner, definition, sender.tenantId, executionId);
      const copy = copyOfStart(runner, given);
      const request = new StepRequest(
        runner,
        `start:${target.key.workflow}`,
        () => alreadyStarted(target.key),
        (origin) => startFrom(runner, target, copy, origin),
      );
      return Object.assign(request, { executionId: target.key.executionId });
    },
  };
}

interface Prepared {
  readonly dispatch: Dispatch;
  readonly started?: PreparedStart;
}

async function startFrom(
  runner: RunnerContext,
  target: Target,
  options: object,
  { call, depth }: Origin,
): Promise<Prepared> {
  const { nestingLimit } = runner.core.settings;
  if (depth >= nestingLimit)
    throw new WorkflowError(
      'limit_exceeded',
      `Entry hooks start each other deeper than ${nestingLimit} levels (nestingLimit).`,
    );
  const started = await prepareStart(runner, target, options, call, depth + 1);
  const { result, change } = started;
  if (change !== undefined) return { dispatch: { type: 'start', change }, started };
  const { error } = result;
  if (error.code === 'limit_exceeded' || error.code === 'timeout') throw error;
  throw new WorkflowError('action_failed', `step.start could not start ${nameOf(target.key)}. ${error.message}`, {
    cause: error,
  });
}

class StepRequest implements DurableRequest {
  /** Kept, so that a commit which is tried again runs no entry hook again. */
  private prepared: Promise<Prepared> | undefined = undefined;
  private onAnnounce: (() => Pending) | undefined = undefined;

  constructor(
    private readonly runner: RunnerContext,
    /** What the log calls it. */
    private readonly name: string,
    /** Why it came to nothing, if it did. */
    private readonly refusal: () => WorkflowError,
    private readonly make: (origin: Origin) => Promise<Prepared>,
  ) {}

  async prepare(origin: Origin, source: EffectSource, event: string): Promise<Dispatch> {
    const { calls, core } = this.runner;
    const { key, states, call } = origin;
    const { dispatch: bare, started } = await (this.prepared ??= this.make(origin));
    const error = this.refusal();
    const entry: StoredEntry = {
      at: core.settings.clock.now(),
      source: 'step',
      event: this.name,
      from: states,
      to: states,
      status: 'error',
      error: errorRecord(error),
    };
    const dispatch: Dispatch = { ...bare, otherwise: { key, entry: JSON.stringify(entry) } };
    this.onAnnounce = () =>
      dispatch.committed
        ? started && calls.announce(started.macrostep, started.key, call)
        : void source.reportError(error, event);
    return dispatch;
  }

  announce(): Pending {
    return this.onAnnounce?.();
  }
}
