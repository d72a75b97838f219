import { byteLength } from '../platform/host';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { isPlainObject } from '../values/plain-object';
import { messageOf } from '../values/thrown';
import { badCheckpoint, checkShape, HEAD } from './check-shape';
import { FORMAT, type Checkpoint } from './checkpoint';
import { copyCheckpoint } from './copy-checkpoint';
import { DEEPEST, Encoder } from './encoder';

/** A text up to this length costs little to parse, however it nests. */
const SHORT_TEXT = 100_000;

/** Gives a copy of a checkpoint, or of its JSON text, whose format and head are sound. */
export function readCheckpoint(input: unknown, sizeLimit: number): Checkpoint {
  const given = typeof input === 'string' ? parse(input, sizeLimit) : input;
  if (!isPlainObject(given))
    throw badCheckpoint(
      '',
      `expected what engine.checkpoint gave, or its JSON as a string, got ${describeValue(given)}`,
    );
  const { format } = given;
  if (typeof format === 'number' && format > FORMAT) {
    const message = `The checkpoint has the newer format ${format}, and this release reads up to ${FORMAT}. Upgrade stemflow.`;
    throw new WorkflowError('bad_checkpoint', message, { path: 'format' });
  }
  if (format !== 1 && format !== FORMAT) {
    throw badCheckpoint(
      'format',
      format === undefined ? 'it is missing. Pass what engine.checkpoint returned' : `expected 1 or ${FORMAT}`,
    );
  }
  if (typeof input !== 'string') requireFewNotes(given.types, sizeLimit);
  checkShape(given, HEAD);
  // What was just parsed is JSON, is within the limit, and is nobody else's.
  if (typeof input === 'string') return given as unknown as Checkpoint;

  const encoder = new Encoder(undefined, sizeLimit, (path, why) => badCheckpoint(path, `${why}, which is not JSON`));
  // The head of a checkpoint from outside counts towards its size too, and may hold anything.
  const head = { workflow: encoder.field('workflow', given.workflow), types: encoder.field('types', given.types) };
  return copyCheckpoint({ ...given, ...head } as unknown as Checkpoint, encoder);
}

/** Notes that share one long path cost their sender nothing, and would take hours to check. */
function requireFewNotes(notes: unknown, sizeLimit: number): void {
  let keys = 0;
  for (const note of Array.isArray(notes) ? (notes as unknown[]) : []) {
    if (!isPlainObject(note) || !Array.isArray(note.path)) return;
    if ((keys += note.path.length) > sizeLimit) throw tooLarge(sizeLimit);
  }
}

function tooLarge(sizeLimit: number): WorkflowError {
  return new WorkflowError('limit_exceeded', `The checkpoint is larger than ${sizeLimit} bytes (sizeLimit).`);
}

function parse(text: string, sizeLimit: number): unknown {
  if (byteLength(text) > sizeLimit) throw tooLarge(sizeLimit);
  if (text.length > SHORT_TEXT && nestsDeeperThan(DEEPEST + 1, text))
    throw badCheckpoint('', `it nests deeper than ${DEEPEST} levels`);
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (thrown) {
    throw badCheckpoint('', `it is cut short, or is not JSON (${messageOf(thrown)})`, thrown);
  }
}

function nestsDeeperThan(limit: number, json: string): boolean {
  let [depth, isInString] = [0, false];
  for (let at = 0; at < json.length && depth <= limit; at++) {
    const character = json[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > limit;
}
