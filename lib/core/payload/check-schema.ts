import { andThen, inOrder, isThenable, type MaybePromise, type Pending } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { handlerFailed, unexpectedPromise } from '../../handler/handler';
import type { PlainObject } from '../../values/plain-object';
import { copyInput } from './copy-input';
import { FieldReport } from './field-report';
import type { PayloadCheck } from './payload-check';
import type { PayloadSchema } from './payload-schema';
import type { SchemaIssue, SchemaResult } from './standard-schema';

type SchemaCheck = PayloadCheck<PayloadSchema>;

const ROLE = 'schema of';

/** Gives the schema's output, or throws `invalid_payload`. A good payload allocates its copy here, and nothing else. */
export function checkSchema(check: SchemaCheck): unknown {
  const { type, payload, event, sizeLimit } = check;
  const result =
    payload === undefined ? runWithNoPayload(check) : run(type, copyInput(payload, event, sizeLimit), check);
  return result instanceof Promise ? outputLater(result, check) : outputOf(result, check);
}

/** Checks only the fields that `given` carries, and gives their outputs. */
export function checkCarriedFields(check: SchemaCheck, given: PlainObject): MaybePromise<unknown> {
  const { type, event, sizeLimit } = check;
  const input = copyInput(given, event, sizeLimit) as PlainObject;
  const { fields } = type;
  if (fields === undefined && Object.keys(given).length > 0) {
    return andThen(run(type, input, check), (result) => {
      if (!result.issues) return outputOf(result, check);
      const issues = result.issues.filter((issue) => Object.hasOwn(given, pathOf(issue)[0] ?? ''));
      // An incomplete form has no output, and its input must not reach the context unchecked.
      return issues.length === 0 ? {} : outputOf({ issues }, check);
    });
  }

  const value: PlainObject = {};
  let issues: SchemaIssue[] | undefined;
  const checkField = (key: string): Pending => {
    const field = fields?.get(key);
    return (field &&
      andThen(run(field, input[key], check), (result) => {
        if (!result.issues) value[key] = result.value;
        for (const issue of result.issues ?? [])
          (issues ??= []).push({ message: issue.message, input: valueOf(issue), path: [key, ...pathOf(issue)] });
      })) as Pending;
  };
  return andThen(inOrder(Object.keys(input), checkField, undefined), () => outputOf({ value, issues }, check));
}

/** A schema may take `undefined`, or have a default for it. To any other, as to a class, no payload is an empty one. */
function runWithNoPayload(check: SchemaCheck): MaybePromise<SchemaResult> {
  return andThen(run(check.type, undefined, check), (bare) =>
    bare.issues
      ? andThen(run(check.type, {}, check), (empty) =>
          !empty.issues || empty.issues.some((issue) => pathOf(issue).length > 0) ? empty : bare,
        )
      : bare,
  );
}

function run(schema: PayloadSchema, input: unknown, check: SchemaCheck): MaybePromise<SchemaResult> {
  let result: SchemaResult;
  try {
    result = schema.validate(input, check.onBuilt !== undefined, check.sync) as SchemaResult;
  } catch (thrown) {
    throw schemaFailed(thrown, check);
  }
  // arktype gives the promise of an async morph as its output.
  return isThenable(result) || (!result.issues && isThenable(result.value)) ? awaitResult(result, check) : result;
}

function awaitResult(pending: SchemaResult, check: SchemaCheck): Promise<SchemaResult> {
  const result = Promise.resolve(pending).then(async (late) => (late.issues ? late : { value: await late.value }));
  if (check.sync) throw unexpectedPromise(ROLE, check.event, result);
  return result.catch((thrown: unknown) => {
    throw schemaFailed(thrown, check);
  });
}

/** Not a refusal: nobody knows yet whether the payload is good, so a runner tries the event again. */
function schemaFailed(thrown: unknown, { event, onBuilt }: SchemaCheck): WorkflowError {
  // The error may quote a secret as a transform has left it, and with no output that cannot be searched for.
  if (onBuilt !== undefined) return handlerFailed(ROLE, event, 'its error is left out, since it may hold a secret.');
  return thrown instanceof WorkflowError ? thrown : handlerFailed(ROLE, event, thrown);
}

function outputLater(result: Promise<SchemaResult>, check: SchemaCheck): Promise<unknown> {
  return result.then((late) => outputOf(late, check));
}

function outputOf({ value, issues }: SchemaResult, check: SchemaCheck): unknown {
  // Beside their issues, valibot and zod give what they have made so far.
  check.onBuilt?.(value);
  if (issues) refuse(issues, check);
  return value;
}

function refuse(issues: readonly SchemaIssue[], { event, onBuilt }: SchemaCheck): never {
  const report = new FieldReport(event);
  for (const issue of issues) {
    const path = pathOf(issue);
    // The value that the message may quote, in its place in a payload. A secret's path has no indexes.
    onBuilt?.(path.reduceRight((inner, key) => (typeof key === 'number' ? inner : { [key]: inner }), valueOf(issue)));
    report.add(path, issue.message);
  }
  report.throwIfAny();
  throw report.refusal('its schema refused it.');
}

function valueOf({ input, data }: SchemaIssue): unknown {
  return input ?? data;
}

/** A segment is a key, or an object with one. In a `Map` or a `Set`, that key may be an object or `null`. */
function pathOf({ path }: SchemaIssue): (string | number)[] {
  // Not `map`, since arktype's paths are a subclass of `Array` with a constructor of its own.
  return Array.from(path ?? [], (segment) => {
    const key = typeof segment === 'object' ? (segment as { key?: unknown } | null)?.key : segment;
    return typeof key === 'number' ? key : typeof key === 'string' || typeof key === 'symbol' ? String(key) : '?';
  });
}
