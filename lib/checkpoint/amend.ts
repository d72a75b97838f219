import { FORMAT_2_FIELDS, type Checkpoint } from './checkpoint';
import { readCheckpoint } from './read-checkpoint';

/** The fields of a checkpoint that an operator can change. */
export type Amendment = Partial<Pick<Checkpoint, 'timers' | 'invocations' | 'halt' | 'deferred'>>;

/** Changes the fields of a checkpoint's text that an operator can, and keeps the others in step with them. */
export function amendCheckpoint(text: string, change: (checkpoint: Checkpoint) => Amendment): Checkpoint {
  const before = readCheckpoint(text, Infinity);
  const changes = change(before);
  const after = { ...before, ...changes };
  return {
    ...after,
    format: FORMAT_2_FIELDS.some((name) => after[name] !== undefined) ? 2 : 1,
    done: 'halt' in changes ? changes.halt !== undefined : before.done,
    types: before.types.filter(({ path: [field] }) => !Object.hasOwn(changes, field as string)),
  };
}
