import { decodeText } from '../../definition/file/decode-text';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { readBytes } from '../files';
import { parseJson } from './parse-json';

/** A value on the command line: JSON, or `@` and the name of a file that holds it. */
export function jsonArgument(label: string, text: string): unknown {
  if (text.startsWith('@')) return readJsonFile(text.slice(1));
  try {
    return parseJson(text);
  } catch (cause) {
    const hint = 'Give JSON, in quotes that keep it from the shell, or @FILE.';
    throw new CommandError(`${label}: ${messageOf(cause)} ${hint}`, { cause });
  }
}

function readJsonFile(file: string): unknown {
  const bytes = readBytes(file);
  try {
    return parseJson(decodeText(bytes));
  } catch (cause) {
    throw new CommandError(`${file}: ${messageOf(cause)}`, { cause });
  }
}
