import type { Core } from '../core/core';
import { BoundedList } from '../core/snapshot/bounded-list';
import type { Snapshot } from '../core/snapshot/snapshot';
import { WorkflowError } from '../errors/workflow-error';
import { EMPTY_OBJECT } from '../values/empty';
import { applyNotes } from './apply-notes';
import type { Checkpoint, StoredPayload, TypeNote } from './checkpoint';
import type { Conversions } from './conversions';
import { Encoder } from './encoder';
import { packLists, unpackLists, type PackedCheckpoint } from './packed-lists';
import { restorePayload, savePayload } from './payloads';
import { restore } from './restore';
import { save } from './save';

/** Turns snapshots and payloads into JSON and back, with one engine's classes and limits. */
export class Checkpoints {
  constructor(
    private readonly core: Core,
    readonly conversions: Conversions,
  ) {}

  save(snapshot: Snapshot): Checkpoint {
    return save(this.core, this.conversions, snapshot);
  }

  restore(definition: unknown, checkpoint: unknown, tenantId: unknown): Snapshot {
    return restore(this.core, this.conversions, definition, checkpoint, tenantId);
  }

  savePacked(snapshot: Snapshot): PackedCheckpoint {
    const { emptyList } = this.core;
    return {
      checkpoint: JSON.stringify(this.save(withoutInputs(snapshot.withLists(emptyList, emptyList)))),
      lists: packLists(snapshot.historyEntries, snapshot.traceEntries),
    };
  }

  restorePacked(definition: unknown, { checkpoint, lists }: PackedCheckpoint, tenantId: string): Snapshot {
    const snapshot = this.restore(definition, checkpoint, tenantId);
    const { history, trace } = unpackLists(lists);
    const { historyLimit } = this.core.settings;
    return snapshot.withLists(BoundedList.of(historyLimit, history), BoundedList.of(historyLimit, trace));
  }

  /** Restores the checkpoint that an invocation started from, and takes the names of its components through the migrations. */
  restoreOrigin(
    definition: unknown,
    origin: string,
    tenantId: string,
    id: string,
    names: readonly string[],
  ): { snapshot: Snapshot; components: readonly string[] } {
    const components = new Map([[id, names]]);
    const snapshot = restore(this.core, this.conversions, definition, origin, tenantId, components);
    const renamed = components.get(id);
    if (renamed?.length === names.length) return { snapshot, components: renamed };
    throw new WorkflowError(
      'checkpoint_mismatch',
      "A migration may rename an invocation's components, but must not add or remove any.",
    );
  }

  /** A packet, a memo or the like, as JSON text. `name` is what an error calls it. */
  saveValue(name: string, value: unknown): string {
    const refusal = (path: string, why: string, cause?: unknown): WorkflowError =>
      new WorkflowError('bad_checkpoint', `Cannot store ${path}: ${why}.`, { path, cause });
    const encoder = new Encoder(this.conversions, this.core.settings.sizeLimit, refusal);
    const copy = encoder.field(name, value);
    encoder.requireFit(copy, 0);
    return JSON.stringify({ [name]: copy, types: encoder.notes.length === 0 ? undefined : encoder.notes });
  }

  restoreValue(text: string): unknown {
    const { types = [], ...holder } = JSON.parse(text) as { types?: TypeNote[] };
    applyNotes(holder, types, this.conversions);
    return Object.values(holder)[0];
  }

  savePayload(payload: unknown): StoredPayload {
    return savePayload(payload, this.conversions, this.core.settings.sizeLimit);
  }

  /** A fresh copy, so that the handlers, the log and the idempotency key all go by the payload as it was at the call. */
  restorePayload(stored: StoredPayload): unknown {
    return restorePayload(stored, this.conversions);
  }
}

/** A store keeps what an invocation starts from with the invocation. */
function withoutInputs(snapshot: Snapshot): Snapshot {
  return snapshot.invocations.length === 0 ? snapshot : snapshot.withDetails({ inputs: EMPTY_OBJECT });
}
