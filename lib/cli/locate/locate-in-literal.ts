import type { AnyNode } from 'acorn';
import { findNodeAt } from 'acorn-walk';
import type { Keys } from '../../errors/problem';
import type { Location } from '../finding';
import { transpiled } from '../load/transpile';
import { childOf, findOption } from './find-option';
import { scriptAt } from './script';

/** Where a place in an exported spec was written, if it is an object literal here or in a loaded TypeScript file. */
export function locateInLiteral(file: string, id: unknown, keys: Keys): Location | undefined {
  for (const each of new Set([file, ...transpiled.keys()])) {
    const script = scriptAt(each);
    if (script === undefined) continue;
    const isSpec = (node: AnyNode): boolean => {
      const written = childOf(script, node, 'id')?.value;
      return written?.type === 'Literal' && written.value === id && childOf(script, node, 'profile') !== undefined;
    };
    const test = (type: string, node: unknown): boolean => type === 'ObjectExpression' && isSpec(node as AnyNode);
    const literal = findNodeAt(script.program, undefined, undefined, test)?.node;
    if (literal !== undefined) return script.locate(findOption(script, literal, keys) ?? literal);
  }
  return undefined;
}
