import type * as TypeScript from 'typescript';
import { loadTypeScript } from './typescript';

const LEGACY_ONLY = /^(?:tsyringe|class-validator|class-transformer|typeorm|@nestjs\/.*)$/;

/**
 * For a project whose tsconfig.json does not ask for legacy decorators. Ours do the same in both modes, and only the
 * legacy one has injection by type. So a file gets standard decorators if another's decorator may need them, and
 * nothing in the file rules them out.
 */
export function needsStandardDecorators(source: TypeScript.SourceFile, checker: TypeScript.TypeChecker): boolean {
  const ts = loadTypeScript();
  const needs = new Set<'legacy' | 'standard' | undefined>();

  const needOf = ({ parent, expression }: TypeScript.Decorator): 'legacy' | 'standard' | undefined => {
    const modifiers = ts.getCombinedModifierFlags(parent);
    const isOnlyDeclared =
      !ts.isClassLike(parent) && modifiers & (ts.ModifierFlags.Ambient | ts.ModifierFlags.Abstract);
    if (ts.isParameter(parent) || isOnlyDeclared) return 'legacy';

    let name: TypeScript.Expression = expression;
    while (ts.isCallExpression(name) || ts.isPropertyAccessExpression(name)) name = name.expression;
    let symbol = checker.getSymbolAtLocation(name);
    // Through the project's own imports and re-exports, as far as a package or a declaration.
    for (const seen = new Set(); symbol !== undefined && !seen.has(symbol);) {
      seen.add(symbol);
      const [declaration] = symbol.declarations ?? [];
      if (!(symbol.flags & ts.SymbolFlags.Alias)) {
        const isStandard =
          modifiers & ts.ModifierFlags.Accessor || /DecoratorContext\b/.test(declaration?.getSourceFile().text ?? '');
        return isStandard ? 'standard' : undefined;
      }
      const statement = ts.findAncestor(
        declaration,
        (each) => ts.isImportDeclaration(each) || ts.isExportDeclaration(each),
      );
      const from = statement?.moduleSpecifier;
      if (from !== undefined && ts.isStringLiteral(from) && checker.getSymbolAtLocation(from) === undefined) {
        if (LEGACY_ONLY.test(from.text)) return 'legacy';
        return /^stemflow(?:\/|$)/.test(from.text) ? undefined : 'standard';
      }
      symbol = checker.getImmediateAliasedSymbol(symbol);
    }
    return undefined;
  };

  const visit = (node: TypeScript.Node): void => {
    if (ts.isDecorator(node)) needs.add(needOf(node));
    ts.forEachChild(node, visit);
  };
  visit(source);
  return needs.has('standard') && !needs.has('legacy');
}
