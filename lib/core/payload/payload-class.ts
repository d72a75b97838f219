// All that the rest of the core asks of payload classes. It reaches this file only through PAYLOAD_CLASSES.
import type { ValidationError } from 'class-validator';
import { andThen, type MaybePromise } from '../../async/maybe-promise';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import type { PlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { isLeftOut, PayloadBuilder } from './build-payload';
import { checkKeys } from './check-keys';
import { shapeOf } from './class-shape';
import type { PayloadCheck } from './payload-check';
import { suggest } from '../../values/suggest';
import type { FieldReport } from './field-report';
import { rulesOf } from './rules';
import { runRules } from './run-rules';
import { tidyPayload } from './tidy-payload';

export { requirePayloadLibraries } from './libraries';
export { hasRules } from './rules';

export function checkInstance(check: PayloadCheck, payload: object, report: FieldReport): MaybePromise<object> {
  const { type, sync, sizeLimit, isPartial } = check;
  if (rulesOf(type).all.length === 0) {
    throw report.refusal(
      type.prototype === undefined
        ? "the option 'payload' holds a function, so nothing can pass. Give it the class or the schema itself."
        : `the class ${type.name} has no class-validator rules, so no field can pass. Give each field one, such as @IsString() or @Allow().`,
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

/** Why a field cannot be a secret of this class, if it cannot. */
export function secretFault(type: PayloadClass, field: string): string | undefined {
  const fields = rulesOf(type).fields;
  if (!fields.has(field)) return `${type.name} has no field ${quote(field)} with a rule.${suggest(field, fields)}`;
  const [sentAs = field] = [...shapeOf(type).fieldByAlias].find(([, named]) => named === field) ?? [];
  return sentAs === field
    ? undefined
    : `the secret ${quote(field)} is sent as ${quote(sentAs)}, which would be logged. Remove that name from @Expose.`;
}
