import { createReadStream, openSync } from 'node:fs';
import { messageOf } from '../../values/thrown';
import { CommandError, EXIT } from '../command-error';
import { fileError } from '../files';
import { parseJson } from './parse-json';
import { splitLines } from './split-lines';

/** What the command does about an input that failed: it throws to stop, and returns to go on. */
export type OnFailure = (error: CommandError) => void;

export function inputFailure(message: string, cause?: unknown): CommandError {
  return new CommandError(message, { cause }, EXIT.findings);
}

/**
 * The values of a JSON Lines file, or with `-` of standard input, as `convert` makes them. The file is opened at once,
 * so that a missing one stops the command before any handler has run.
 */
export function readJsonLines<T>(
  file: string,
  convert: (value: unknown, where: string) => T,
  onFailure: OnFailure,
): AsyncIterable<T> {
  const name = file === '-' ? 'stdin' : file;
  let chunks: AsyncIterable<Buffer>;
  try {
    chunks = file === '-' ? process.stdin : createReadStream('', { fd: openSync(file, 'r') });
  } catch (cause) {
    throw fileError('read', name, cause);
  }

  async function* values(): AsyncGenerator<T> {
    let number = 0;
    try {
      for await (const line of splitLines(chunks)) {
        const where = `${name}:${++number}`;
        let value: T;
        try {
          // This also takes off the byte-order marks of files that were joined.
          const text = line().trim();
          if (text === '' || text === '\x1A') continue;
          value = convert(parseLine(text), where);
        } catch (cause) {
          onFailure(inputFailure(`${where}: ${messageOf(cause)}`, cause));
          continue;
        }
        yield value;
      }
    } catch (cause) {
      throw cause instanceof CommandError ? cause : fileError('read', name, cause);
    }
  }
  return values();
}

function parseLine(text: string): unknown {
  if (text.startsWith('```')) throw new Error('remove the Markdown fence.');
  if (/^(?:#|\/[/*])/.test(text)) throw new Error('JSON Lines has no comments.');
  if (/[[{,]$/.test(text)) {
    throw new Error('expected one whole JSON value a line, with no comma after it. jq -c converts other JSON.');
  }
  return parseJson(text);
}
