import { andThen, type MaybePromise } from '../../async/maybe-promise';
import {
  announce,
  ASYNC,
  firstSnapshot,
  resumeMacrostep,
  setContext,
  Snapshot,
  type Core,
  type Macrostep,
  type Result,
  type StartOptions,
} from '../../core';
import { requireKnownOptions } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import { LiveActor, type ModelBinding } from '../actor/live-actor';
import { commitInMemory } from '../in-memory';
import type { ModelDraft } from './model-draft';
import { openModel, requireMachineAndModel } from './open-model';

/** Starts an actor in a model's state. Rejects with the error of a start that fails, and leaves the model alone then. */
export async function spawnOnModel(
  core: Core,
  definition: unknown,
  options: StartOptions & { readonly model?: unknown },
): Promise<LiveActor> {
  requireKnownOptions('spawn on a model', options, ['model', 'tenantId', 'executionId', 'meta']);
  requireMachineAndModel('spawn', core.linker.compile(definition), options.model);
  const { draft, snapshot } = openModel(core, definition, options.model, options);
  const { execution, configuration, context } = snapshot;
  const isNew = draft.state === undefined || draft.state === null;
  const before = isNew ? firstSnapshot(core, execution, configuration.chart.empty, context) : snapshot;

  const binding = new BoundModel(draft);
  const macrostep = resumeMacrostep(core, before, { ...ASYNC, isOnModel: true });
  const result = await andThen(macrostep.run(), (outcome) => binding.commit(macrostep, outcome));
  await announce(macrostep);
  if (result.status === 'error') throw result.error;
  const actor = new LiveActor(core, Snapshot.of(result.runtime), binding);
  await actor.start();
  return actor;
}

/** The state belongs to the actor. All other fields belong to the application too, so each event reads them afresh. */
class BoundModel implements ModelBinding {
  /** What the field held after the last commit. As JSON, since a list can be changed in place. */
  private state: string;

  constructor(private draft: ModelDraft) {
    this.state = JSON.stringify(draft.state);
  }

  run(macrostep: Macrostep): MaybePromise<Result> {
    try {
      const { state, label, context } = (this.draft = this.draft.again());
      if (JSON.stringify(state) !== this.state) {
        const change = `from ${this.state} to ${JSON.stringify(state)}`;
        const message = `The model's ${label} was changed ${change}, and not by its actor. Stop the actor, and spawn another.`;
        throw new WorkflowError('conflict', message);
      }
      setContext(macrostep, context);
    } catch (thrown) {
      return macrostep.fail(thrown);
    }
    return macrostep.run();
  }

  commit(macrostep: Macrostep, outcome: Result): MaybePromise<Result> {
    if (outcome.status === 'error') return outcome;
    const { draft } = this;
    const { execution, configuration, context, details, historyEntries, traceEntries } = Snapshot.of(outcome.runtime);
    let written: ModelDraft, state: string;
    try {
      // No setter runs where nothing has changed, as at a start in the model's state.
      if (context === draft.context && configuration === macrostep.before.configuration) draft.requireSameState();
      else draft.writeBack(context, configuration);
      written = draft.again();
      state = JSON.stringify(written.state);
    } catch (thrown) {
      draft.takeBack();
      return macrostep.fail(thrown);
    }
    // The context is read back, so that it has the new state too, and whatever setters made of the changes.
    const runtime = new Snapshot(execution, configuration, written.context, details, historyEntries, traceEntries);
    return andThen(commitInMemory(macrostep, { ...outcome, runtime }), (result) => {
      if (result.status === 'error') draft.takeBack();
      else this.state = state;
      return result;
    });
  }
}
