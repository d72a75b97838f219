import type { Core } from '../core/core';
import type { Snapshot } from '../core/snapshot/snapshot';
import { WorkflowError } from '../errors/workflow-error';
import { FORMAT, type Checkpoint } from './checkpoint';
import { copyCheckpoint } from './copy-checkpoint';
import { Encoder } from './encoder';

function cannotKeep(path: string, why: string, cause?: unknown): WorkflowError {
  return new WorkflowError('bad_checkpoint', `Cannot save ${path}: ${why}.`, { path, cause });
}

/** A copy that shares nothing with the runtime. */
export function save(core: Core, snapshot: Snapshot): Checkpoint {
  const { execution, ledger } = snapshot;
  const { ir, hash } = execution.workflow;
  const encoder = new Encoder(core.conversions, core.settings.sizeLimit, cannotKeep);
  const draft: Checkpoint = {
    format: FORMAT,
    workflow: { id: ir.id, version: ir.version, hash },
    tenantId: execution.tenantId,
    executionId: execution.executionId,
    activeStates: snapshot.activeStates,
    done: snapshot.done,
    context: snapshot.context,
    meta: execution.meta,
    memos: ledger.memos,
    timers: ledger.timers,
    historyStates: ledger.historyStates,
    path: ledger.path,
    history: snapshot.moves.entries(),
    trace: snapshot.events.entries(),
    errors: ledger.errors,
    blockedReasons: ledger.blockedReasons,
    breakpointHits: ledger.breakpointHits,
    waiting: ledger.waiting,
    lastResult: ledger.lastResult,
    types: encoder.notes,
  };
  return copyCheckpoint(draft, encoder);
}
