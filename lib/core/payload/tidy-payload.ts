import { WorkflowError } from '../../errors/workflow-error';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import { checkNesting } from './check-nesting';
import { forEachChild, isCollection } from './children';
import type { FieldPath, FieldReport } from './field-report';
import { hasRules, rulesOf } from './rules';

/**
 * Closes the gaps that class-validator leaves, in every instance of a built payload, those that a `@Transform` made
 * included. The objects in `sent` are the sender's, and are not changed.
 */
export function tidyPayload(
  root: object,
  payload: object,
  sent: ReadonlySet<object>,
  report: FieldReport,
  sync: boolean,
): void {
  const visited = new Set<object>();
  const path: (string | number)[] = [];

  const visit = (built: object, given: unknown): void => {
    if (ArrayBuffer.isView(built) || visited.size === visited.add(built).size) return;
    if (sent.has(built)) {
      if (hasRules(built)) checkNesting(built, built as PlainObject, path, report);
      return;
    }
    const source = childrenByKey(given);
    const isInstance = !isPlainObject(built) && !isCollection(built);
    if (isInstance) checkInstance(built, source, path, report, sync);
    let holdsObjects = false;
    forEachChild(built, (child, key) => {
      // Class fields start as own `undefined`s, which would wipe the context when the payload is spread into it.
      if (child === undefined && isInstance) Reflect.deleteProperty(built, key);
      if (typeof child !== 'object' || child === null) return;
      if (isInstance && !holdsObjects) checkNesting(built, source, path, report);
      holdsObjects = true;
      path.push(key);
      visit(child, Object.hasOwn(source, key) ? source[key] : undefined);
      path.pop();
    });
  };
  visit(root, payload);
}

function childrenByKey(given: unknown): PlainObject {
  if (typeof given !== 'object' || given === null) return {};
  if (Array.isArray(given) || !isCollection(given)) return given as PlainObject;
  const children = Object.create(null) as PlainObject;
  forEachChild(given, (child, key) => void (children[key] = child));
  return children;
}

function checkInstance(built: object, given: PlainObject, path: FieldPath, report: FieldReport, sync: boolean): void {
  const rules = rulesOf(built.constructor);
  if (sync && rules.asyncField !== undefined) {
    const message = `The field '${rules.asyncField}' of ${built.constructor.name} has an async rule, which engine.sync cannot wait for.`;
    throw new WorkflowError('async_handler', message);
  }
  // The keys of a value object that a transform has replaced are not the sender's fields.
  for (const key of isPlainObject(given) || rules.all.length > 0 ? Object.keys(given) : []) {
    if (rules.fields.has(key)) continue;
    // A key that names a method is not copied, and the validator takes such a name for a declared one.
    const isInherited = key in Object.prototype || (key in built && !Object.hasOwn(built, key));
    if (isInherited) report.addUndeclared([...path, key]);
  }
}
