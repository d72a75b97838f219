import { readCheckpoint, type Checkpoint } from '../../checkpoint';
import { decodeText } from '../../definition/file/decode-text';
import { DEFAULT_LIMITS } from '../../definition/limits';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { readBytes } from '../files';

/** The checkpoint in a file, with its format and head checked. */
export function readCheckpointFile(file: string, sizeLimit = DEFAULT_LIMITS.sizeLimit): Checkpoint {
  const bytes = readBytes(file);
  try {
    return readCheckpoint(decodeText(bytes), sizeLimit);
  } catch (cause) {
    throw new CommandError(`${file}: ${messageOf(cause)}`, { cause });
  }
}
