import { isPlainObject } from '../../values/plain-object';
import type { FieldReport } from './field-report';

const DEEPEST = 100;

/** Refuses the keys that class-transformer would drop in silence or take for a type, and payloads without an end. */
export function checkKeys(payload: object, report: FieldReport): void {
  const visit = (value: unknown, path: readonly string[]): void => {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
    if (path.length > DEEPEST) throw report.refusal(`it contains itself, or nests deeper than ${DEEPEST} levels.`);
    for (const [key, inner] of Object.entries(value)) {
      const isReserved = key === '__proto__' || key === 'constructor';
      if (isReserved && isPlainObject(value)) report.addUndeclared([...path, key]);
      else if (typeof inner === 'object') visit(inner, [...path, key]);
    }
  };
  visit(payload, []);
  report.throwIfAny();
}
