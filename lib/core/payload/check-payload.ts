import type { MaybePromise } from '../../async/maybe-promise';
import { NoPayload } from '../../handler/no-payload';
import { isDate } from '../../values/built-in';
import { describeValue } from '../../values/describe-value';
import { PAYLOAD_CLASSES } from './feature';
import { FieldReport } from './field-report';
import type { PayloadCheck } from './payload-check';

/** Builds an instance of a payload class and checks it, or throws `invalid_payload`. No payload is an empty one. */
export function checkPayload(check: PayloadCheck): MaybePromise<object> {
  const { type, payload = {}, event } = check;
  const report = new FieldReport(event);
  if (typeof payload !== 'object' || payload === null || Symbol.iterator in payload || isDate(payload)) {
    throw report.refusal(`expected an object with fields, got ${describeValue(payload)}.`);
  }
  if (type === NoPayload) {
    for (const key of Object.keys(payload)) report.addUndeclared([key]);
    report.throwIfAny();
    return new NoPayload();
  }
  return PAYLOAD_CLASSES.get().checkInstance(check, payload, report);
}
