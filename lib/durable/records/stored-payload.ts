import { applyNotes } from '../../checkpoint/apply-notes';
import { TO_PLAIN, type Conversion } from '../../checkpoint/built-in-types';
import type { TypeNote } from '../../checkpoint/checkpoint';
import type { Conversions } from '../../checkpoint/conversions';
import { Encoder } from '../../checkpoint/encoder';
import type { Core } from '../../core/core';
import { rulesOf } from '../../core/payload/libraries';
import { WorkflowError } from '../../errors/workflow-error';
import { NoPayload } from '../../handler/no-payload';
import { isPlainObject } from '../../values/plain-object';
import { storableName } from '../storable-name';
import type { Claim } from '../store';

/** An event with its payload as JSON, in the manner of a checkpoint. */
export interface StoredEvent {
  readonly event: string;
  readonly payload?: unknown;
  readonly types?: readonly TypeNote[];
}

export function storedEvent(core: Core, event: string, payload: unknown): StoredEvent {
  if (payload === undefined) return { event };
  const refusal = (path: string, why: string, cause?: unknown): WorkflowError =>
    new WorkflowError('invalid_payload', `Cannot store ${path}: ${why}.`, { path, cause });
  // An instance of a payload class is built anew from plain data before each handling.
  const forValue = (value: unknown): Conversion | undefined =>
    core.conversions.forValue(value) ?? (isPayloadInstance(value) ? TO_PLAIN : undefined);
  const encoder = new Encoder({ forValue }, core.settings.sizeLimit, refusal);
  const copy = encoder.field('payload', payload);
  encoder.requireFit(copy, 0);
  return encoder.notes.length === 0 ? { event, payload: copy } : { event, payload: copy, types: encoder.notes };
}

function isPayloadInstance(value: unknown): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    (value instanceof NoPayload || rulesOf(value.constructor).all.length > 0)
  );
}

/** A fresh copy, so that the handlers, the log and the idempotency key all go by the payload as it was at the call. */
export function payloadFrom({ payload, types = [] }: StoredEvent, conversions: Conversions): unknown {
  const holder = { payload: typeof payload === 'object' ? structuredClone(payload) : payload };
  applyNotes(holder, types, conversions);
  return holder.payload;
}

/** Neither the order of an object's keys nor a field that is `undefined` makes another payload. */
export function claimFor(idempotencyKey: unknown, { event, payload, types = [] }: StoredEvent): Claim | undefined {
  if (idempotencyKey === undefined) return undefined;
  const key = storableName('idempotencyKey', idempotencyKey);
  const noted = new Map(types.map(({ path, type, name = '' }) => [JSON.stringify(path), type + name]));
  const canonical = (value: unknown, path: readonly (string | number)[]): unknown => {
    const type = noted.size === 0 ? undefined : noted.get(JSON.stringify(path));
    if (type === 'undefined') return undefined;
    if (Array.isArray(value)) return [type ?? 'list', value.map((item, index) => canonical(item, [...path, index]))];
    if (!isPlainObject(value)) return type === undefined ? value : [type, value];
    const fields = Object.keys(value)
      .sort()
      .map((field) => [field, canonical(value[field], [...path, field])]);
    return [type ?? 'object', fields.filter(([, inner]) => inner !== undefined)];
  };
  return { key, fingerprint: digest(payload === undefined ? [event] : [event, canonical(payload, ['payload'])]) };
}

/** 128 bits, in hexadecimal. Digests are stored and handed to services, so their inputs must never change form. */
export function digest(parts: readonly unknown[]): string {
  return process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(JSON.stringify(parts))
    .digest('hex')
    .slice(0, 32);
}
