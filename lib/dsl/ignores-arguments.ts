import type * as Acorn from 'acorn';
import { withRequire } from '../platform/with-require';
import type { AnyClass } from './reader/metadata';

/** Without metadata, only the source tells `constructor() { super(5); }` from a constructor that is inherited. */
export function ignoresArguments(type: AnyClass): boolean {
  const source = Function.prototype.toString.call(type);
  if (!/\bconstructor\s*\(\s*\)/.test(source)) return false;
  try {
    const { parseExpressionAt } = withRequire(() => require('acorn') as typeof Acorn);
    const options = { ecmaVersion: 'latest', allowImportExportEverywhere: true, checkPrivateFields: false } as const;
    return (parseExpressionAt(source, 0, options) as Acorn.ClassExpression).body.body.some(
      (member) =>
        member.type === 'MethodDefinition' &&
        member.kind === 'constructor' &&
        member.value.params.length === 0 &&
        !/\barguments\b/.test(source.slice(member.start, member.end)),
    );
  } catch {
    return false;
  }
}
