import { pathOf } from '../errors/problem';
import { WorkflowError } from '../errors/workflow-error';
import { quote } from '../values/describe-value';
import { isPlainObject, setOwn } from '../values/plain-object';
import { messageOf } from '../values/thrown';
import { badCheckpoint } from './check-shape';
import type { TypeNote } from './checkpoint';
import type { Conversions } from './conversions';

/** Turns the noted values of `root` back into what they were, in place. */
export function applyNotes(root: object, notes: readonly TypeNote[], conversions: Conversions): void {
  for (const note of notes) {
    const conversion = conversions.forNote(note);
    if (conversion === undefined && note.type === 'class') {
      const message = `The checkpoint holds a ${quote(note.name ?? '')} at ${pathOf(note.path)}. Register that class in the engine's 'classes' option.`;
      throw new WorkflowError('checkpoint_mismatch', message, { path: pathOf(note.path) });
    }
    if (conversion === undefined) throw badCheckpoint(pathOf(note.path), `its type ${quote(note.type)} is not known`);

    let holder: unknown;
    let value: unknown = root;
    for (const key of note.path) {
      const isThere =
        (Array.isArray(value) ? typeof key === 'number' : isPlainObject(value)) && Object.hasOwn(value as object, key);
      if (!isThere) throw badCheckpoint(pathOf(note.path), "'types' lists this path, but there is no value there");
      [holder, value] = [value, (value as Record<string | number, unknown>)[key]];
    }
    try {
      setOwn(holder as object, note.path.at(-1) as string | number, conversion.decode(value));
    } catch (thrown) {
      throw badCheckpoint(
        pathOf(note.path),
        `it is noted as ${quote(note.name ?? note.type)}, but ${messageOf(thrown).replace(/\.$/, '')}`,
        thrown,
      );
    }
  }
}
