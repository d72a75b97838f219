import { WorkflowError } from '../../errors/workflow-error';
import { isPlainObject } from '../../values/plain-object';
import { forEachChild } from './children';
import type { FieldReport } from './field-report';

const DEEPEST = 100;

/**
 * Refuses the keys that could be taken for a prototype or a class, and payloads without an end. Gives all the objects
 * of the payload.
 *
 * A payload may be as large as its sender can hold. Only what costs the sender nothing counts towards `sizeLimit`:
 * objects that it holds more than once, and holes in arrays.
 */
export function checkKeys(payload: object, report: FieldReport, sizeLimit: number): ReadonlySet<object> {
  const seen = new Set<object>();
  const path: (string | number)[] = [];
  let repeatedBytes = 0;

  const visit = (value: object): void => {
    if (path.length > DEEPEST) throw report.refusal(`it contains itself, or nests deeper than ${DEEPEST} levels.`);
    const isRepeated = seen.size === seen.add(value).size;
    if (ArrayBuffer.isView(value)) return;
    forEachChild(value, (child, key) => {
      // JSON needs at least a character and a comma for a value.
      if (isRepeated || child === undefined) repeatedBytes += typeof key === 'string' ? key.length + 2 : 2;
      if (repeatedBytes > sizeLimit) throw tooLarge(sizeLimit);
      if ((key === '__proto__' || key === 'constructor') && isPlainObject(value)) report.addUndeclared([...path, key]);
      else if (typeof child === 'object' && child !== null) {
        path.push(key);
        visit(child);
        path.pop();
      }
    });
  };
  visit(payload);
  report.throwIfAny();
  return seen;
}

function tooLarge(sizeLimit: number): WorkflowError {
  const message = `The payload holds the same objects many times, and so is larger than ${sizeLimit} bytes as JSON (sizeLimit).`;
  return new WorkflowError('limit_exceeded', message);
}
