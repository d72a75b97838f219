import { andThen, attempt, type MaybePromise, type Pending } from '../../async/maybe-promise';
import {
  announce,
  eventMacrostep,
  Snapshot,
  transact,
  write,
  writeInEngineTransaction,
  type CompiledWorkflow,
  type Core,
  type Macrostep,
  type Result,
  type RunMode,
  type Transaction,
} from '../../core';
import { requireKnownOptions } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue, quote } from '../../values/describe-value';
import type { ModelDraft } from './model-draft';
import { openModel, requireMachineAndModel } from './open-model';

/** The options of `trigger`. */
export interface TriggerOptions<Wrapper = Transaction> {
  /** Wraps the whole event. The model is read inside it, and has been changed by the time its argument has resolved. */
  readonly transaction?: Wrapper;
  /** Default: the engine's, else the empty string. */
  readonly tenantId?: string;
  /** Default: the model's `id` if it is a string or a number, else a random UUID. */
  readonly executionId?: string;
  readonly meta?: Readonly<Record<string, unknown>>;
}

/** A `Transaction` for `engine.sync`. */
export type SyncTransaction = (work: (tx?: unknown) => void) => unknown;

interface TriggerCall {
  readonly definition: unknown;
  readonly model: unknown;
  readonly event: unknown;
  readonly payload: unknown;
  readonly options: TriggerOptions<unknown>;
  readonly sync: boolean;
}

/** One try at the event. A transaction may make several, and may refresh the model before each. */
interface Try {
  readonly macrostep: Macrostep;
  readonly draft: ModelDraft;
  result?: Result;
}

/** One event on a user's own object. */
export function trigger(
  core: Core,
  { sync }: RunMode,
  [definition, model, event, payload, options = {}]: unknown[],
): MaybePromise<Result> {
  const call: TriggerCall = { definition, model, event, payload, options: options as TriggerOptions, sync };
  check(core, call);
  const transaction = call.options.transaction as Transaction | undefined;
  let last: Try | undefined;
  // A transaction may give up on a try that then runs on. What such a try comes to must not reach the model.
  let hasFailed = false;

  function run(tx: unknown): Pending {
    if (hasFailed) return undefined;
    last?.draft.takeBack();
    const current = (last = open(core, call));
    const { macrostep, draft } = current;
    return andThen(macrostep.run(), (result) => {
      if (hasFailed) return undefined;
      if (current !== last)
        throw new WorkflowError(
          'transaction_failed',
          'The transaction called its function again too early. Await each call.',
        );
      current.result = result;
      if (result.status === 'error') throw result.error;
      draft.writeBack(result.runtime.context, Snapshot.of(result.runtime).configuration);
      return transaction === undefined ? writeInEngineTransaction(macrostep) : write(macrostep, tx);
    }) as Pending;
  }

  function succeeded(): MaybePromise<Result> {
    const { macrostep, result } = last as Required<Try>;
    return andThen(announce(macrostep), () => result);
  }

  function failed(thrown: unknown): MaybePromise<Result> {
    hasFailed = true;
    // With no try, either the transaction never began, or `open` found a misuse, which it now throws again.
    const { macrostep, draft, result } = last ?? open(core, call);
    draft.takeBack();
    const failure = result?.status === 'error' ? result : macrostep.fail(thrown);
    return andThen(announce(macrostep), () => failure);
  }

  const commit = (): Pending => (transaction === undefined ? run(undefined) : transact(transaction, call.sync, run));
  return attempt(() => andThen(commit(), succeeded), failed);
}

function open(core: Core, { definition, model, event, payload, options, sync }: TriggerCall): Try {
  const { draft, snapshot } = openModel(core, definition, model, options);
  return {
    macrostep: eventMacrostep(core, snapshot, event, payload, { sync, signals: undefined, isOnModel: true }),
    draft,
  };
}

function check(core: Core, { definition, model, payload, options }: TriggerCall): void {
  requireKnownOptions('trigger', options, ['transaction', 'tenantId', 'executionId', 'meta']);
  const refuse = (message: string | undefined): void => {
    if (message !== undefined) throw new WorkflowError('invalid_argument', message);
  };
  const workflow = core.linker.compile(definition);
  requireMachineAndModel('trigger', workflow, model);
  refuse(whyNotOnModels(workflow));
  if (typeof (payload as TriggerOptions | undefined)?.transaction === 'function') {
    refuse("trigger's options come after the payload. Pass undefined for an event that has none.");
  }
  if (options.transaction !== undefined && typeof options.transaction !== 'function') {
    refuse(`transaction must be a function, got ${describeValue(options.transaction)}.`);
  }
}

/** A model keeps nothing but its state, so whatever depends on where an execution has been would go wrong in silence. */
function whyNotOnModels({ ir, label }: CompiledWorkflow): string | undefined {
  const invoking = ir.states.find(({ invoke }) => invoke !== undefined);
  if (invoking)
    return `${label} has an 'invoke' in ${quote(invoking.name)}, and a model cannot store invocations. Use an actor or a runner.`;
  const deferring = ir.states.find(({ defer }) => defer !== undefined);
  if (deferring)
    return `${label} has a 'defer' in ${quote(deferring.name)}, and a model cannot store deferred events. Use checkpoints.`;
  const history = ir.states.find(({ type }) => type === 'history' || type === 'deepHistory');
  return (
    history && `${label} has the history state '${history.name}', and a model cannot store history. Use checkpoints.`
  );
}
