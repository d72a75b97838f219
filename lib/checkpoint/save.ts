import type { Core } from '../core/core';
import type { Snapshot } from '../core/snapshot/snapshot';
import { WorkflowError } from '../errors/workflow-error';
import { FORMAT_2_FIELDS, type Checkpoint } from './checkpoint';
import type { Conversions } from './conversions';
import { copyCheckpoint } from './copy-checkpoint';
import { savedDeferred } from './deferred';
import { Encoder } from './encoder';
import { savedInvocations } from './invocations';

function cannotKeep(path: string, why: string, cause?: unknown): WorkflowError {
  return new WorkflowError('bad_checkpoint', `Cannot save ${path}: ${why}.`, { path, cause });
}

/** A copy that shares nothing with the runtime. */
export function save(core: Core, conversions: Conversions, snapshot: Snapshot): Checkpoint {
  const { execution, details } = snapshot;
  const { ir, hash } = execution.workflow;
  const encoder = new Encoder(conversions, core.settings.sizeLimit, cannotKeep);
  const added: Pick<Checkpoint, (typeof FORMAT_2_FIELDS)[number]> = {
    halt: details.halt,
    parent: execution.parent,
    invocations: savedInvocations(snapshot),
    answers: details.answers.length > 0 ? details.answers : undefined,
    deferred: savedDeferred(snapshot, conversions, core.settings.sizeLimit),
  };
  const draft: Checkpoint = {
    format: FORMAT_2_FIELDS.some((name) => added[name] !== undefined) ? 2 : 1,
    workflow: { id: ir.id, version: ir.version, hash },
    tenantId: execution.tenantId,
    executionId: execution.executionId,
    activeStates: snapshot.activeStates,
    done: snapshot.done,
    context: snapshot.context,
    meta: execution.meta,
    memos: details.memos,
    timers: details.timers,
    historyStates: details.historyStates,
    path: details.path,
    history: snapshot.historyEntries.entries(),
    trace: snapshot.traceEntries.entries(),
    errors: snapshot.errors,
    blockedReasons: details.blockedReasons,
    breakpointHits: details.breakpointHits,
    waiting: details.waiting,
    lastResult: details.lastResult,
    types: encoder.notes,
  };
  return copyCheckpoint(draft.format === 1 ? draft : { ...draft, ...added }, encoder);
}
