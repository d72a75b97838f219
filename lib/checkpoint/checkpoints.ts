import type { Core } from '../core/core';
import { hasRules } from '../core/payload/rules';
import { BoundedList } from '../core/snapshot/bounded-list';
import type { Snapshot } from '../core/snapshot/snapshot';
import { WorkflowError } from '../errors/workflow-error';
import { NoPayload } from '../handler/no-payload';
import { EMPTY_OBJECT } from '../values/empty';
import { applyNotes } from './apply-notes';
import { TO_PLAIN, type Conversion } from './built-in-types';
import type { Checkpoint, TypeNote } from './checkpoint';
import type { Conversions } from './conversions';
import { Encoder } from './encoder';
import { addInstance, markInstances, type InstanceTree } from './instance-tree';
import { packLists, unpackLists, type PackedCheckpoint } from './packed-lists';
import { restore } from './restore';
import { save } from './save';

/** A payload as JSON, with notes in the manner of a checkpoint. */
export interface StoredPayload {
  readonly payload?: unknown;
  readonly types?: readonly TypeNote[];
  /** Apart from `types`, since a release that does not know a note refuses the payload. */
  readonly instances?: InstanceTree;
}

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
      "A migration may rename an invocation's components, and not add or remove any.",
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
    if (payload === undefined) return {};
    const refusal = (path: string, why: string, cause?: unknown): WorkflowError =>
      new WorkflowError('invalid_payload', `Cannot store ${path}: ${why}.`, { path, cause });
    // An instance of a payload class is built anew from its fields before each handling.
    const forValue = (value: unknown): Conversion | undefined =>
      this.conversions.forValue(value) ?? (value instanceof NoPayload || hasRules(value) ? TO_PLAIN : undefined);
    const tree: InstanceTree = {};
    const encoder = new Encoder({ forValue }, this.core.settings.sizeLimit, refusal, (path, instance) =>
      addInstance(tree, path, instance),
    );
    const copy = encoder.field('payload', payload);
    encoder.requireFit(copy, 0);
    const stored = encoder.notes.length === 0 ? { payload: copy } : { payload: copy, types: encoder.notes };
    return tree.within === undefined ? stored : { ...stored, instances: tree.within.payload };
  }

  /** A fresh copy, so that the handlers, the log and the idempotency key all go by the payload as it was at the call. */
  restorePayload({ payload, types = [], instances }: StoredPayload): unknown {
    const holder = {
      payload: typeof payload === 'object' ? (JSON.parse(JSON.stringify(payload)) as unknown) : payload,
    };
    if (instances !== undefined) markInstances(instances, holder.payload);
    applyNotes(holder, types, this.conversions);
    return holder.payload;
  }
}

/** A store keeps what an invocation starts from with the invocation. */
function withoutInputs(snapshot: Snapshot): Snapshot {
  return snapshot.invocations.length === 0 ? snapshot : snapshot.withDetails({ inputs: EMPTY_OBJECT });
}
