import type { Core } from '../core/core';
import { BoundedList, newest } from '../core/snapshot/bounded-list';
import { NO_DETAILS, type Details } from '../core/snapshot/details';
import { Execution } from '../core/snapshot/execution';
import { Snapshot } from '../core/snapshot/snapshot';
import { WorkflowError } from '../errors/workflow-error';
import type { Halt } from '../execution/halt';
import type { SavedExecution } from '../execution/saved-execution';
import { deepFreeze } from '../values/deep-freeze';
import { quote } from '../values/describe-value';
import { EMPTY_LIST, EMPTY_OBJECT } from '../values/empty';
import { applyNotes } from './apply-notes';
import { checkShape, LOGS, STATE } from './check-shape';
import type { Checkpoint } from './checkpoint';
import type { Conversions } from './conversions';
import { restoredDeferred } from './deferred';
import { fit } from './fit';
import { fitTimers } from './fit-timers';
import { restoredInvocations } from './invocations';
import { migrate, migrationsDue } from './migrate';
import { readCheckpoint } from './read-checkpoint';

/**
 * Rebuilds a runtime, whole, or throws. It runs migrations and decoders, and no hook. `components` has the
 * names that a stored invocation stands at, by its id, and is given the names that they have after the migrations.
 */
export function restore(
  core: Core,
  conversions: Conversions,
  definition: unknown,
  input: unknown,
  tenant: unknown,
  components: Map<string, readonly string[]> = new Map(),
): Snapshot {
  const workflow = core.linker.compile(definition);
  const tenantId = core.tenantFor(tenant);
  const { historyLimit, sizeLimit, freeze } = core.settings;
  const checkpoint = readCheckpoint(input, sizeLimit);
  requireOwner(checkpoint, workflow.ir, tenantId);
  const { executionId, workflow: savedBy } = checkpoint;

  applyNotes(checkpoint, checkpoint.types, conversions);
  checkShape(checkpoint, STATE);
  checkShape(checkpoint, LOGS);
  const due = migrationsDue(workflow, savedBy.version);
  // Without `dropSkipped` nothing would keep the answers true.
  const answers = workflow.ir.dropSkipped && checkpoint.answers;
  const deferred = checkpoint.deferred && restoredDeferred(checkpoint.deferred, conversions);
  const before = Object.assign(savedPartOf(checkpoint, components), answers && { answers }, deferred && { deferred });
  const saved = migrate(core, workflow, before, due);
  for (const { id, components: names } of saved.invocations ?? []) if (components.has(id)) components.set(id, names);
  const configuration = fit(saved, workflow.chart, due.length > 0);
  const halt = checkpoint.halt ?? failedStartIn(checkpoint);
  const timers = fitTimers(saved.timers, configuration, core.settings.clock, halt === undefined);
  const migrated = (context: object): object =>
    migrate(core, workflow, { ...before, context } as SavedExecution, due).context;
  const { invocations, inputs } = checkpoint.invocations
    ? restoredInvocations(checkpoint.invocations, saved, configuration, migrated)
    : NO_DETAILS;

  const details: Details = {
    halt,
    invocations,
    inputs,
    historyStates: saved.historyStates,
    path: saved.path,
    answers: saved.answers ?? EMPTY_LIST,
    timers: frozen(timers),
    deferred: saved.deferred?.length ? saved.deferred : EMPTY_LIST,
    memos: saved.memos,
    waiting: saved.waiting,
    lastResult: checkpoint.lastResult,
    errors: checkpoint.errors.length === 0 ? undefined : BoundedList.of(historyLimit, deepFreeze(checkpoint.errors)),
    blockedReasons:
      Object.keys(checkpoint.blockedReasons).length === 0 ? EMPTY_OBJECT : Object.freeze(checkpoint.blockedReasons),
    breakpointHits: frozen(newest(checkpoint.breakpointHits, historyLimit)),
  };
  if (freeze) deepFreeze([saved.context, saved.meta]);
  const [history, trace] = [
    BoundedList.of(historyLimit, checkpoint.history),
    BoundedList.of(historyLimit, checkpoint.trace),
  ];
  return new Snapshot(
    new Execution(workflow, tenantId, executionId, saved.meta, checkpoint.parent),
    configuration,
    saved.context,
    details,
    history,
    trace,
  );
}

function requireOwner(
  { tenantId, workflow }: Checkpoint,
  own: { id: string; version: number },
  ownTenant: string,
): void {
  // The other tenant goes unnamed, since the message may reach this one.
  if (tenantId !== ownTenant)
    throw new WorkflowError('tenant_mismatch', `The checkpoint belongs to another tenant than ${quote(ownTenant)}.`);
  if (workflow.id !== own.id) {
    throw new WorkflowError(
      'checkpoint_mismatch',
      `The checkpoint is of another workflow: ${quote(workflow.id)}, not ${quote(own.id)}.`,
    );
  }
  if (workflow.version > own.version) {
    const message = `The checkpoint is of the newer version ${workflow.version} of ${quote(own.id)}, and this is version ${own.version}.`;
    throw new WorkflowError('checkpoint_mismatch', message);
  }
}

/** Format 1 has no field for a start that failed, but its lists tell, as long as no event has got through since. */
function failedStartIn({ errors, trace }: Checkpoint): Halt | undefined {
  const hasFailed =
    errors[0]?.code === 'initial_entry_action_failed' && trace.every(({ status }) => status === 'error');
  return hasFailed ? { reason: 'start_failed' } : undefined;
}

function savedPartOf(
  { activeStates, context, meta, waiting, timers, historyStates, path, memos, invocations }: Checkpoint,
  components: ReadonlyMap<string, readonly string[]>,
): SavedExecution {
  const saved = { activeStates, context, meta, waiting, timers, historyStates, path, memos } as SavedExecution;
  if (invocations === undefined) return saved;
  return {
    ...saved,
    invocations: invocations.map(({ id, state, index }) => ({
      id,
      state,
      index,
      components: components.get(id) ?? [],
    })),
  };
}

function frozen<T>(entries: T[]): readonly T[] {
  return entries.length === 0 ? EMPTY_LIST : deepFreeze(entries);
}
