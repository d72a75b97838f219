import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Location } from '../finding';
import { ownCopy } from '../load/installed-copy';
import { scriptAt } from './script';

/** Enough to get from the reader, through decorators that wrap others, to the user's class. */
const DEPTH = 24;

/** The calls in progress, as places in the code that really runs: no source map has been applied. */
export function currentFrames(): Location[] {
  // eslint-disable-next-line @typescript-eslint/unbound-method
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: DEPTH });
    return (new Error().stack as unknown as NodeJS.CallSite[]).flatMap((site) =>
      frameAt(site.getFileName() ?? '', site.getLineNumber(), site.getColumnNumber()),
    );
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** The innermost place in the user's own source on an error's stack. */
export function whereThrown(thrown: unknown): Location | undefined {
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  // Node puts the place of a syntax error on a line above the message.
  const frames = [...stack.matchAll(/^(?: +at (?:async )?(?:.*? \()?)?(.+?):(\d+)(?::(\d+))?\)?$/gm)]
    .flatMap(([, file = '', line, column = 1]) => frameAt(file, Number(line), Number(column)))
    .filter(({ file }) => !file.includes(`${sep}node_modules${sep}`));
  for (const frame of frames) {
    const script = scriptAt(frame.file);
    if (script === undefined) return frame;
    const [decorator] = script.decoratorsAt(frame);
    if (decorator !== undefined) return script.locate(decorator);
    if (!script.isHelper(frame)) return script.sourceOf(frame);
  }
  return undefined;
}

let ownCode: string | undefined;

function frameAt(name: string, line: number | null, column: number | null): Location[] {
  const file = name.startsWith('file:') ? fileURLToPath(name) : name;
  ownCode ??= `${ownCopy().root}${sep}dist${sep}`;
  return isAbsolute(file) && !file.startsWith(ownCode) && line && column ? [{ file, line, column }] : [];
}
