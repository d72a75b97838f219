import { isPayloadInstance } from '../core/payload/feature';
import { WorkflowError } from '../errors/workflow-error';
import { NoPayload } from '../handler/no-payload';
import { applyNotes } from './apply-notes';
import { TO_PLAIN, type Conversion } from './built-in-types';
import type { StoredPayload } from './checkpoint';
import type { Conversions } from './conversions';
import { Encoder } from './encoder';
import { addFormerInstances, addInstance, markInstances, type InstanceTree } from './instance-tree';
import { classNamesOf } from '../core/payload/stored-instances';

/** `wasRestored` is for a payload that may come from `restorePayload`, whose instances are plain objects by now. */
export function savePayload(
  payload: unknown,
  conversions: Conversions,
  sizeLimit: number,
  wasRestored = false,
): StoredPayload {
  if (payload === undefined) return {};
  const refusal = (path: string, why: string, cause?: unknown): WorkflowError =>
    new WorkflowError('invalid_payload', `Cannot store ${path}: ${why}.`, { path, cause });
  // An instance of a payload class is built anew from its fields before each handling.
  const forValue = (value: unknown): Conversion | undefined =>
    conversions.forValue(value) ?? (value instanceof NoPayload || isPayloadInstance(value) ? TO_PLAIN : undefined);
  const tree: InstanceTree = {};
  const encoder = new Encoder({ forValue }, sizeLimit, refusal, (path, instance) =>
    addInstance(tree, path, classNamesOf(instance)),
  );
  const copy = encoder.field('payload', payload);
  encoder.requireFit(copy, 0);
  if (wasRestored) addFormerInstances(tree, ['payload'], payload);
  const stored = encoder.notes.length === 0 ? { payload: copy } : { payload: copy, types: encoder.notes };
  return tree.within === undefined ? stored : { ...stored, instances: tree.within.payload };
}

export function restorePayload({ payload, types = [], instances }: StoredPayload, conversions: Conversions): unknown {
  const holder = {
    payload: typeof payload === 'object' ? (JSON.parse(JSON.stringify(payload)) as unknown) : payload,
  };
  if (instances !== undefined) markInstances(instances, holder.payload);
  applyNotes(holder, types, conversions);
  return holder.payload;
}
