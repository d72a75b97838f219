import type { ClassConstructor } from 'class-transformer';
import type { ValidationError, ValidatorOptions } from 'class-validator';
import type { MaybePromise } from '../../async/maybe-promise';
import type { PayloadClass } from '../../dsl/reader/bindings';
import { WorkflowError } from '../../errors/workflow-error';
import { NoPayload } from '../../handler/no-payload';
import { describeValue } from '../../values/describe-value';
import { getOwn, isPlainObject, type PlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { checkKeys } from './check-keys';
import { checkNesting } from './check-nesting';
import { FieldReport } from './field-report';
import { classTransformer, classValidator, rulesOf } from './libraries';
import { validateNow } from './validate-now';

export interface PayloadCheck {
  readonly type: PayloadClass;
  readonly payload: unknown;
  readonly event: string;
  readonly sync: boolean;
  /** Check only the fields that the payload carries. */
  readonly isPartial: boolean;
}

const STRICT: ValidatorOptions = {
  whitelist: true,
  forbidNonWhitelisted: true,
  forbidUnknownValues: true,
  validationError: { target: false, value: false },
};

/** Builds an instance of a payload class and checks it, or throws `invalid_payload`. No payload is an empty one. */
export function checkPayload({ type, payload = {}, event, sync, isPartial }: PayloadCheck): MaybePromise<object> {
  const report = new FieldReport(event);
  if (typeof payload !== 'object' || payload === null || Symbol.iterator in payload || payload instanceof Date) {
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
  checkKeys(payload, report);

  const unreadable = (thrown: unknown): never => {
    throw thrown instanceof WorkflowError ? thrown : report.refusal(`checking it threw: ${messageOf(thrown)}`, thrown);
  };
  try {
    const built = classTransformer().plainToInstance(type as ClassConstructor<object>, payload);
    if (isPartial) dropDefaults(built, payload);
    tidy(built, payload, [], report, sync);
    const conclude = (errors: readonly ValidationError[]): object => {
      const isCarried = ({ property }: ValidationError): boolean =>
        Object.hasOwn(built, property) || Object.hasOwn(payload, property);
      collect(isPartial ? errors.filter(isCarried) : errors, [], report);
      report.throwIfAny();
      return built;
    };
    return sync
      ? conclude(validateNow(built, STRICT))
      : classValidator().validate(built, STRICT).then(conclude, unreadable);
  } catch (thrown) {
    return unreadable(thrown);
  }
}

/** Removes the fields that only the class's initializers have set. */
export function dropDefaults(built: object, payload: object, shouldDrop: (key: string) => boolean = () => true): void {
  const defaults = new (built.constructor as new () => PlainObject)();
  for (const key of Object.keys(defaults)) {
    const isDefault = defaults[key] !== undefined && getOwn(payload as PlainObject, key) === undefined;
    if (isDefault && shouldDrop(key)) Reflect.deleteProperty(built, key);
  }
}

/** Closes the gaps that the two libraries leave, in every instance of the built payload. */
function tidy(built: unknown, given: unknown, path: readonly string[], report: FieldReport, sync: boolean): void {
  if (typeof built !== 'object' || built === null || ArrayBuffer.isView(built)) return;
  const fields = built as PlainObject;
  const source = (typeof given === 'object' && given !== null ? given : {}) as PlainObject;
  const isInstance = !Array.isArray(built) && !isPlainObject(built);

  if (isPlainObject(built)) {
    // Even in free-form data, the transformer skips a key such as `toString`.
    for (const key of Object.keys(source))
      if (key in Object.prototype && !Object.hasOwn(built, key)) report.addUndeclared([...path, key]);
  } else if (isInstance) {
    const rules = rulesOf(built.constructor);
    if (sync && rules.asyncField !== undefined) {
      const message = `The field '${rules.asyncField}' of ${built.constructor.name} has an async rule, which engine.sync cannot wait for.`;
      throw new WorkflowError('async_handler', message);
    }
    for (const key of Object.keys(source)) {
      // The transformer skips a key that names a method, and the validator takes such a name for a declared one.
      const isInherited = key in Object.prototype || (key in built && !Object.hasOwn(built, key));
      if (isInherited && !rules.all.some((rule) => rule.propertyName === key)) report.addUndeclared([...path, key]);
    }
    checkNesting(built, source, path, report);
  }
  for (const [key, value] of Object.entries(fields)) {
    // Class fields start as own `undefined`s, which would wipe the context when the payload is spread into it.
    if (value === undefined && isInstance) Reflect.deleteProperty(built, key);
    else if (typeof value === 'object') tidy(value, getOwn(source, key), [...path, key], report, sync);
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
