import type { Core } from '../core/core';
import { Execution } from '../core/snapshot/execution';
import { NONE, NOTHING, type Ledger } from '../core/snapshot/ledger';
import { Snapshot } from '../core/snapshot/snapshot';
import { newest, Trail } from '../core/snapshot/trail';
import { WorkflowError } from '../errors/workflow-error';
import type { SavedExecution } from '../execution/saved-execution';
import { deepFreeze } from '../values/deep-freeze';
import { quote } from '../values/describe-value';
import { applyNotes } from './apply-notes';
import { checkShape, LOGS, STATE } from './check-shape';
import type { Checkpoint } from './checkpoint';
import { fit } from './fit';
import { migrate, migrationsDue } from './migrate';
import { readCheckpoint } from './read-checkpoint';

/** Rebuilds a runtime, whole, or throws. It runs migrations and decoders, and no hook. */
export function restore(core: Core, definition: unknown, input: unknown, tenant: unknown): Snapshot {
  const workflow = core.linker.compile(definition);
  const tenantId = core.tenantFor(tenant);
  const { historyLimit, sizeLimit, freeze } = core.settings;
  const checkpoint = readCheckpoint(input, sizeLimit);
  requireOwner(checkpoint, workflow.ir, tenantId);
  const { executionId, workflow: savedBy } = checkpoint;

  applyNotes(checkpoint, checkpoint.types, core.conversions);
  checkShape(checkpoint, STATE);
  checkShape(checkpoint, LOGS);
  const due = migrationsDue(workflow, savedBy.version);
  const saved = migrate(core, workflow, savedPartOf(checkpoint), due);
  const { configuration, timers } = fit(saved, workflow.chart, due.length > 0);

  const ledger: Ledger = {
    historyStates: saved.historyStates,
    path: saved.path,
    timers: frozen(timers),
    memos: saved.memos,
    waiting: saved.waiting,
    lastResult: checkpoint.lastResult,
    errors: frozen(newest(checkpoint.errors, historyLimit)),
    blockedReasons:
      Object.keys(checkpoint.blockedReasons).length === 0 ? NOTHING : Object.freeze(checkpoint.blockedReasons),
    breakpointHits: frozen(newest(checkpoint.breakpointHits, historyLimit)),
  };
  if (freeze) deepFreeze([saved.context, saved.meta]);
  const [moves, events] = [Trail.of(historyLimit, checkpoint.history), Trail.of(historyLimit, checkpoint.trace)];
  return new Snapshot(
    new Execution(workflow, tenantId, executionId, saved.meta),
    configuration,
    saved.context,
    ledger,
    moves,
    events,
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

function savedPartOf({
  activeStates,
  context,
  meta,
  waiting,
  timers,
  historyStates,
  path,
  memos,
}: Checkpoint): SavedExecution {
  return { activeStates, context, meta, waiting, timers, historyStates, path, memos } as SavedExecution;
}

function frozen<T>(entries: T[]): readonly T[] {
  return entries.length === 0 ? NONE : deepFreeze(entries);
}
