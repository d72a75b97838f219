import type { ValidationError } from 'class-validator';
import { andThen, type MaybePromise } from '../../async/maybe-promise';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { WorkflowError } from '../../errors/workflow-error';
import { NoPayload } from '../../handler/no-payload';
import { isDate } from '../../values/built-in';
import { describeValue } from '../../values/describe-value';
import type { PlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { isLeftOut, PayloadBuilder } from './build-payload';
import { checkKeys } from './check-keys';
import { FieldReport } from './field-report';
import { rulesOf } from './rules';
import { runRules } from './run-rules';
import { tidyPayload } from './tidy-payload';

export interface PayloadCheck {
  readonly type: PayloadClass;
  readonly payload: unknown;
  readonly event: string;
  readonly sync: boolean;
  readonly sizeLimit: number;
  /** Check only the fields that the payload carries. */
  readonly isPartial: boolean;
  /** Is shown the converted payload before any rule is, since a rule's message may quote it. */
  readonly onBuilt?: (built: object) => void;
}

/** Builds an instance of a payload class and checks it, or throws `invalid_payload`. No payload is an empty one. */
export function checkPayload(check: PayloadCheck): MaybePromise<object> {
  const { type, payload = {}, event, sync, sizeLimit, isPartial } = check;
  const report = new FieldReport(event);
  if (typeof payload !== 'object' || payload === null || Symbol.iterator in payload || isDate(payload)) {
    throw report.refusal(`expected an object with fields, got ${describeValue(payload)}.`);
  }
  if (type === NoPayload) {
    for (const key of Object.keys(payload)) report.addUndeclared([key]);
    report.throwIfAny();
    return new NoPayload();
  }
  if (rulesOf(type).all.length === 0) {
    throw report.refusal(
      `the class ${type.name} has no class-validator rules, so no field can pass. Give each field one, such as @IsString() or @Allow().`,
    );
  }
  const sent = checkKeys(payload, report, sizeLimit);

  try {
    const built = new PayloadBuilder(report).instance(type, payload);
    check.onBuilt?.(built);
    if (isPartial) dropDefaults(built, payload);
    tidyPayload(built, payload, sent, report, sync);
    return andThen(runRules(built, sync), ({ errors, rejection }) => {
      const isCarried = ({ property }: ValidationError): boolean =>
        Object.hasOwn(built, property) || !isLeftOut(property, payload, built);
      collect(isPartial ? errors.filter(isCarried) : errors, [], report);
      // A payload that another rule refuses is bad whatever the lookup would have said, and may be why it failed.
      report.throwIfAny();
      if (rejection !== undefined) throw ruleFailed(built, rejection.reason);
      return built;
    });
  } catch (thrown) {
    // Code that throws without waiting for anything has failed on the payload itself, and would do so on every try.
    throw thrown instanceof WorkflowError ? thrown : report.refusal(`checking it threw: ${messageOf(thrown)}`, thrown);
  }
}

/** Not a refusal: nobody knows yet whether the payload is good, so a runner tries the event again. */
function ruleFailed({ constructor: { name } }: object, cause: unknown): WorkflowError {
  if (cause instanceof WorkflowError) return cause;
  return new WorkflowError('action_failed', `A rule of ${name} failed: ${messageOf(cause)}`, {
    cause,
    component: name,
  });
}

/** Removes the fields that only the class's initializers have set. */
export function dropDefaults(built: object, payload: object, shouldDrop: (key: string) => boolean = () => true): void {
  if (built === payload) return;
  const defaults = new (built.constructor as new () => PlainObject)();
  for (const key of Object.keys(defaults)) {
    const isDefault = defaults[key] !== undefined && isLeftOut(key, payload, built);
    if (isDefault && shouldDrop(key)) Reflect.deleteProperty(built, key);
  }
}

function collect(errors: readonly ValidationError[], path: readonly string[], report: FieldReport): void {
  for (const { property, constraints = {}, children = [] } of errors) {
    const at = (property as string | undefined) === undefined ? path : [...path, property];
    for (const [rule, message] of Object.entries(constraints)) {
      report.add(
        at,
        rule === 'unknownValue' ? 'has no class with rules: give the field @Type(() => TheClass)' : message,
      );
    }
    collect(children, at, report);
  }
}
