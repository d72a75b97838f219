import type * as Swc from '@swc/core';
import { readFileSync } from 'node:fs';
import { decodeText } from '../../definition/file/decode-text';
import type { Position } from '../../errors/problem';
import { parserFor } from '../load/transpile';

/** The decorators of one member, or with no `key`, of one class. */
export interface WrittenDecorators {
  readonly key: string | undefined;
  readonly positions: readonly Position[];
}

interface Decorated {
  readonly type?: string;
  readonly key?: { readonly value?: unknown };
  readonly decorators?: readonly Swc.Decorator[];
  readonly function?: Decorated;
}

/** Where the decorators of a TypeScript file stand. swc's source map has their arguments, and not them. */
export function writtenDecorators(file: string): WrittenDecorators[] {
  const { parseSync } = require('@swc/core') as typeof Swc;
  const text = decodeText(readFileSync(file));
  const bytes = Buffer.from(text);
  // A span counts bytes, from 1.
  const positionOf = ({ span }: Swc.Decorator): Position => {
    const lines = bytes.toString('utf8', 0, span.start).split('\n');
    return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  };

  const found: WrittenDecorators[] = [];
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) return;
    // Inner classes first, as in the compiled code.
    Object.values(value).forEach(visit);
    const node = value as Decorated;
    const decorators = node.type?.startsWith('Class') ? (node.function ?? node).decorators : undefined;
    if (decorators?.length)
      found.push({ key: node.key && String(node.key.value), positions: decorators.map(positionOf) });
  };
  visit(parseSync(text, parserFor(file)));
  return found;
}
