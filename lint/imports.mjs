import { fileURLToPath, URL } from 'node:url';

export const LIB = fileURLToPath(new URL('../lib', import.meta.url));

/** A rule that asks `objectionTo(file, source)` about every module that a file names, in any way. */
export function ruleOnImports(objectionTo) {
  return {
    meta: { type: 'problem', schema: [] },
    create(context) {
      const check = (node) => {
        const message = typeof node?.value === 'string' && objectionTo(context.filename, node.value);
        if (message) context.report({ node, message });
      };
      return {
        'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': (node) =>
          check(node.source),
        'CallExpression[callee.name="require"], CallExpression[callee.property.name="getBuiltinModule"]': (node) =>
          check(node.arguments[0]),
      };
    },
  };
}
