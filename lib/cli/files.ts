import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { messageOf } from '../values/thrown';
import { CommandError } from './command-error';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'no such file or directory',
  EISDIR: 'it is a directory',
  EACCES: 'permission denied',
};

export function fileError(verb: 'read' | 'write', file: string, cause: unknown): CommandError {
  const reason = REASONS[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new CommandError(`cannot ${verb} ${file}: ${reason}.`, { cause });
}

/** Of a file that is larger than `limit`, it reads only enough to show that. */
export function readBytes(file: string, limit = Infinity): Buffer {
  try {
    return statSync(file).size > limit ? readStart(file, limit + 1) : readFileSync(file);
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

function readStart(file: string, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(file, 'r');
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}

/** Fails before any work is done, if its result could not be written or would replace one of its inputs. */
export function requireWritable(file: string, inputs: readonly (string | undefined)[]): void {
  if (inputs.some((input) => input !== undefined && resolve(input) === resolve(file))) {
    throw new CommandError(`cannot write ${file}: it is an input of this command.`);
  }
  try {
    const old = statSync(file, { throwIfNoEntry: false });
    if (old?.isDirectory()) throw new Error(REASONS.EISDIR);
    accessSync(old === undefined || old.isFile() ? dirname(file) : file, constants.W_OK);
  } catch (cause) {
    throw fileError('write', file, cause);
  }
}

/** Replaces a file whole or not at all, since it may be the only copy of a checkpoint. */
export function writeText(file: string, text: string): void {
  let draft: string | undefined;
  try {
    const old = statSync(file, { throwIfNoEntry: false });
    if (old?.isFile() !== true) return writeFileSync(file, text);
    const target = realpathSync(file);
    writeFileSync((draft = `${target}.${process.pid}.tmp`), text, { mode: old.mode });
    renameSync(draft, target);
  } catch (cause) {
    if (draft !== undefined && existsSync(draft)) rmSync(draft);
    throw fileError('write', file, cause);
  }
}

/** A path as messages show it: from the working directory, if it lies inside. */
export function shownPath(path: string): string {
  const short = relative('', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}
