import { andThen, type MaybePromise } from '../../async/maybe-promise';
import { builtInName } from '../../values/built-in';
import { cloneData } from '../../values/clone-data';
import { getOwn, isPlainObject, type PlainObject } from '../../values/plain-object';
import { checkKeys } from './check-keys';
import { checkCarriedFields, checkSchema } from './check-schema';
import { FieldReport } from './field-report';
import type { PayloadCheck } from './payload-check';
import type { PayloadSchema } from './payload-schema';

/** A wizard's input by a schema: the output for handlers, and what of it is merged into the context. */
export function schemaInput(
  check: PayloadCheck<PayloadSchema>,
  context: PlainObject,
): MaybePromise<{ payload: unknown; patch: object }> {
  const { type, payload, isPartial, event, sizeLimit } = check;
  const given = isPlainObject(payload) ? declaredPart(payload, type) : undefined;
  const checked =
    isPartial && (given !== undefined || payload === undefined)
      ? checkCarriedFields(check, given ?? {})
      : checkSchema({ ...check, payload: given ?? payload });
  return andThen(checked, (output) => {
    // Only handlers can say where a text or a list belongs.
    if (typeof output !== 'object' || output === null || Symbol.iterator in output || builtInName(output))
      return { payload: output, patch: {} };
    // A transform can make keys that the sender could not send.
    checkKeys(output, new FieldReport(event), sizeLimit);
    const isMerged = ([key, value]: [string, unknown]): boolean => {
      if (value === undefined || !type.fields?.has(key)) return value !== undefined;
      return getOwn(given, key) !== undefined || getOwn(context, key) === undefined;
    };
    return { payload: output, patch: cloneData(Object.fromEntries(Object.entries(output).filter(isMerged))) };
  });
}

/** arktype lets unknown keys through unless it is told not to, and they could overwrite any field of the context. */
function declaredPart(payload: PlainObject, { declaredKeys }: PayloadSchema): PlainObject {
  const isKept = ([key, value]: [string, unknown]): boolean =>
    value !== undefined && declaredKeys?.includes(key) !== false;
  return Object.fromEntries(Object.entries(payload).filter(isKept));
}
