import type * as TypeScript from 'typescript';
import { loadTypeScript } from './typescript';

type Transformer = TypeScript.TransformerFactory<TypeScript.SourceFile>;

/** What compiled code is given, in place of `exports`, the `require` of an `import`, `import()` and `import.meta`. */
export const BODY_PARAMETERS = '$exports, $load, $import, $importMeta';

/** Make the compiler's CommonJS the body of a function with `BODY_PARAMETERS`, which may be async. */
export function moduleTransformers(checker: TypeScript.TypeChecker, isAsync: boolean): TypeScript.CustomTransformers {
  return { before: [imports], after: [renameExports, typesInMetadata(checker), ...(isAsync ? [awaitImports] : [])] };
}

/** Puts the imports first, as in an ES module, and keeps `import()` from becoming `require`. */
const imports: Transformer = (context) => (source) => {
  const ts = loadTypeScript();
  const { factory } = context;
  const replaced = replaceNodes(source, context, (node) => {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) {
      return factory.createIdentifier('$importMeta');
    }
    const isCallee = node.kind === ts.SyntaxKind.ImportKeyword && ts.isCallExpression(node.parent);
    return isCallee ? factory.createIdentifier('$import') : undefined;
  });
  const isFirst = (each: TypeScript.Statement): boolean =>
    ts.isImportDeclaration(each) || (ts.isExportDeclaration(each) && each.moduleSpecifier !== undefined);
  const sorted = replaced.statements.toSorted((a, b) => Number(isFirst(b)) - Number(isFirst(a)));
  const isSame = sorted.every((each, index) => each === replaced.statements[index]);
  return isSame ? replaced : factory.updateSourceFile(replaced, sorted);
};

/** An ES module may have a variable of that name. The compiler adds most uses of its own only as it prints. */
const renameExports: Transformer = (context) => {
  const ts = loadTypeScript();
  const substitute = context.onSubstituteNode;
  context.enableSubstitution(ts.SyntaxKind.Identifier);
  context.onSubstituteNode = (hint, node) =>
    hint === ts.EmitHint.Expression && isAdded(node, /^exports$/)
      ? context.factory.createIdentifier('$exports')
      : substitute(hint, node);
  return (source) => source;
};

/** `$load` gives what `import` would, so the helpers that imitate it go. */
const awaitImports: Transformer = (context) => (source) => {
  const ts = loadTypeScript();
  const { factory } = context;
  const replace = (node: TypeScript.Node): TypeScript.Node | undefined => {
    if (!ts.isCallExpression(node)) return undefined;
    if (isAdded(node.expression, /^__import(?:Star|Default)$/)) return replace(node.arguments[0] as TypeScript.Node);
    if (!isAdded(node.expression, /^require$/)) return undefined;
    return factory.createAwaitExpression(
      factory.createCallExpression(factory.createIdentifier('$load'), [], node.arguments),
    );
  };
  return replaceNodes(source, context, replace);
};

/**
 * For an imported type that is made from a package's, such as `z.infer<…>`, the compiler drops the import and still
 * writes `typeof name` in metadata.
 */
function typesInMetadata(checker: TypeScript.TypeChecker): Transformer {
  const ts = loadTypeScript();
  return (context) => (source) => {
    const aliases = checker.getSymbolsInScope(ts.getOriginalNode(source), ts.SymbolFlags.Alias);
    const isType = (symbol: TypeScript.Symbol): boolean =>
      !(checker.getAliasedSymbol(symbol).flags & ts.SymbolFlags.Value);
    const types = new Set(aliases.filter(isType).map(({ name }) => name));
    return replaceNodes(source, context, (node) =>
      ts.isTypeOfExpression(node) && node.pos < 0 && ts.isIdentifier(node.expression) && types.has(node.expression.text)
        ? context.factory.createStringLiteral('undefined')
        : undefined,
    );
  };
}

/** Whether this is such a name, and one that the compiler wrote. */
function isAdded(node: TypeScript.Node, name: RegExp): boolean {
  const ts = loadTypeScript();
  return ts.isIdentifier(node) && name.test(node.text) && ts.getOriginalNode(node).pos < 0;
}

function replaceNodes(
  source: TypeScript.SourceFile,
  context: TypeScript.TransformationContext,
  replace: (node: TypeScript.Node) => TypeScript.Node | undefined,
): TypeScript.SourceFile {
  const { setTextRange, visitEachChild } = loadTypeScript();
  const visit = (node: TypeScript.Node): TypeScript.Node => {
    const replacement = replace(node);
    return replacement ? setTextRange(replacement, node) : visitEachChild(node, visit, context);
  };
  return visitEachChild(source, visit, context);
}
