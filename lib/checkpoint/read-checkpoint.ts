import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { isPlainObject } from '../values/plain-object';
import { messageOf } from '../values/thrown';
import { badCheckpoint, checkShape, HEAD } from './check-shape';
import { FORMAT, type Checkpoint } from './checkpoint';
import { copyCheckpoint } from './copy-checkpoint';
import { Encoder } from './encoder';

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
      format === undefined ? 'it is missing, so engine.checkpoint did not make this' : `expected 1 or ${FORMAT}`,
    );
  }
  checkShape(given, HEAD);
  // What was just parsed is JSON, is within the limit, and is nobody else's.
  if (typeof input === 'string') return given as unknown as Checkpoint;

  const encoder = new Encoder(undefined, sizeLimit, (path, why) => badCheckpoint(path, `${why}, which is not JSON`));
  // The head of a checkpoint from outside counts towards its size too, and may hold anything.
  const head = { workflow: encoder.field('workflow', given.workflow), types: encoder.field('types', given.types) };
  return copyCheckpoint({ ...given, ...head } as unknown as Checkpoint, encoder);
}

function parse(text: string, sizeLimit: number): unknown {
  if (Buffer.byteLength(text) > sizeLimit)
    throw new WorkflowError('limit_exceeded', `The checkpoint is larger than ${sizeLimit} bytes (sizeLimit).`);
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (thrown) {
    throw badCheckpoint('', `it is cut short, or is not JSON (${messageOf(thrown)})`, thrown);
  }
}
