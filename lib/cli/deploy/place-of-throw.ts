import { formatLocation } from '../finding';
import { whereThrown } from '../locate/stack-frames';

/** A migration that fails tends to fail for many executions in a row, and finding its source is slow. */
let last = { frames: '', place: '' };

/** Such as ` at order.ts:12:5`. Empty if that is not known. */
export function placeOfThrow(thrown: unknown): string {
  if (!(thrown instanceof Error)) return '';
  // Without the message, whose lines could look like places.
  const frames =
    String(thrown.stack)
      .replace(thrown.message, '')
      .match(/^ +at .*$/gm)
      ?.join('\n') ?? '';
  if (frames !== last.frames) {
    const found = whereThrown(Object.assign(new Error(), { stack: frames }));
    last = { frames, place: found ? ` at ${formatLocation(found)}` : '' };
  }
  return last.place;
}
