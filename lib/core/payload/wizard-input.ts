import { andThen, type MaybePromise } from '../../async/maybe-promise';
import { builtInName } from '../../values/built-in';
import { cloneData } from '../../values/clone-data';
import { describeValue } from '../../values/describe-value';
import { isClassless, isPlainObject, withoutUndefined, type PlainObject } from '../../values/plain-object';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { schemaInput } from './schema-input';
import type { PayloadSchema } from './payload-schema';
import { checkKeys } from './check-keys';
import { checkPayload } from './check-payload';
import type { PayloadCheck } from './payload-check';
import { FieldReport } from './field-report';
import { isPayloadInstance, PAYLOAD_CLASSES } from './feature';
import { wasInstance } from './stored-instances';

interface WizardInput {
  /** What handlers get as `step.payload`. */
  readonly payload: unknown;
  /** The same as plain data, to merge into the context. */
  readonly patch: object;
}

export function wizardInput(
  check: PayloadCheck<PayloadClass | PayloadSchema | undefined>,
  context: object,
): MaybePromise<WizardInput> {
  const { type, payload = {} } = check;
  if (typeof type === 'object') return schemaInput({ ...check, type }, context as PlainObject);
  if (type === undefined) {
    const report = new FieldReport(check.event);
    if (!isPlainObject(payload)) throw report.refusal(`expected a plain object, got ${describeValue(payload)}.`);
    checkKeys(payload, report, check.sizeLimit);
    return { payload: check.payload, patch: cloneData(withoutUndefined(payload)) };
  }
  // As after a trip through JSON, a field that is `undefined` was left out.
  const given = isPlainObject(payload) && !wasInstance(payload) ? withoutUndefined(payload) : payload;
  return andThen(checkPayload({ ...check, type, payload: given }), (built) => {
    // A field that was left out keeps what the user gave earlier, and only failing that takes the class's default.
    const patch = cloneData(built);
    PAYLOAD_CLASSES.parts?.dropDefaults(patch, payload as object, (key) => (context as PlainObject)[key] !== undefined);
    return { payload: built, patch: plainData(patch) as object };
  });
}

/** Instances of payload classes become plain objects. Dates and the like stay what they are. */
function plainData(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(plainData);
  if (isClassless(value) || isPayloadInstance(value))
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, plainData(inner)]));
  const name = builtInName(value);
  if (name === 'Set') return new Set(plainData([...(value as Set<unknown>)]) as unknown[]);
  if (name !== 'Map') return value;
  return new Map([...(value as Map<unknown, unknown>)].map(([key, inner]) => [key, plainData(inner)]));
}
