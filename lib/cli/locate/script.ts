import { parse, type ArrayExpression, type CallExpression, type Expression, type Node, type Program } from 'acorn';
import { simple } from 'acorn-walk';
import { existsSync, readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Position } from '../../errors/problem';
import type { Location } from '../finding';
import type { Transpiled } from '../load/compile';
import { transpiled } from '../load/transpile';

/** The JavaScript that ran for a file, parsed, with the way back to its source. */
export class Script {
  readonly program: Program;
  /** The values of variables whose name is declared once in the file. */
  readonly constants = new Map<string, Expression | undefined>();
  /** The calls that apply decorators, each with its list of them. */
  private readonly decorations: { readonly call: CallExpression; readonly list: ArrayExpression }[] = [];
  private readonly map: { readonly entries: SourceMap; readonly fileOf: (source: string) => string } | undefined;

  constructor(
    private readonly file: string,
    { code, map }: Transpiled,
  ) {
    this.program = parse(code, {
      ecmaVersion: 'latest',
      locations: true,
      allowImportExportEverywhere: true,
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
    });
    this.map = map === undefined ? mapNamedIn(file, code) : { entries: readMap(map).entries, fileOf: () => file };
    const lists = new Map<string, ArrayExpression>();
    simple(this.program, {
      CallExpression: (call) => {
        const list = listOf(call, lists, transpiled.has(file));
        if (list !== undefined) this.decorations.push({ call, list });
      },
      AssignmentExpression: ({ left, right }) => {
        if (left.type === 'Identifier' && right.type === 'ArrayExpression') lists.set(left.name, right);
      },
      VariableDeclarator: ({ id, init }) => {
        if (id.type !== 'Identifier') return;
        if (init?.type === 'ArrayExpression') lists.set(id.name, init);
        this.constants.set(id.name, this.constants.has(id.name) ? undefined : (init ?? undefined));
      },
    });
  }

  /** The decorators of the call that a stack frame points at. */
  decoratorsAt({ line, column }: Position): Expression[] {
    const order = ({ loc }: Node): number => (loc ? line - loc.start.line || column - 1 - loc.start.column : -1);
    const found = this.decorations.find(({ call }) => order(call) >= 0 && order(call.arguments[0] as Node) < 0);
    return found === undefined ? [] : decoratorsOf(found.list);
  }

  /** Whether a line is one that the compiler added, and has no source. */
  isHelper({ line }: Position): boolean {
    const entry = this.map?.entries.findEntry(line - 1, Infinity);
    return entry !== undefined && !('generatedLine' in entry && entry.generatedLine === line - 1);
  }

  locate({ loc }: Node): Location {
    return this.sourceOf({ line: loc?.start.line ?? 1, column: (loc?.start.column ?? 0) + 1 });
  }

  /** The place in the source, where there is a map and the source is at hand. Otherwise the place in the script. */
  sourceOf({ line, column }: Position): Location {
    const entry = this.map?.entries.findEntry(line - 1, column - 1);
    if (this.map && entry && 'originalSource' in entry && entry.originalSource) {
      const file = this.map.fileOf(entry.originalSource);
      if (existsSync(file)) return { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
    }
    return { file: this.file, line, column };
  }
}

/**
 * Every compiler turns legacy decorators into `__decorate([...], target)`. tsc turns standard ones into
 * `__esDecorate(type, descriptor, list, ...)`, with a variable that it has just set.
 */
function listOf(
  { callee, arguments: [first, target, third] }: CallExpression,
  lists: ReadonlyMap<string, ArrayExpression>,
  isOurs: boolean,
): ArrayExpression | undefined {
  const helper = callee.type === 'Identifier' ? callee.name : '';
  if (helper === '__esDecorate') return third?.type === 'Identifier' ? lists.get(third.name) : undefined;
  // Another compiler's helper may have any name, and a minifier gives it a new one.
  const isHelper = !isOurs || helper === '__decorate';
  return isHelper && first?.type === 'ArrayExpression' && target !== undefined ? first : undefined;
}

/** Without what tsc and swc add for metadata and for the decorators of parameters. */
function decoratorsOf({ elements }: ArrayExpression): Expression[] {
  const isAdded = (node: Expression): boolean =>
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    /^_(?:ts)?_(?:metadata|param)$/.test(node.callee.name);
  return (elements as Expression[]).filter((each) => each && !isAdded(each));
}

const scripts = new Map<string, Script | undefined>();

/** `undefined` for a file that cannot be parsed: a missing line number is no reason to fail. */
export function scriptAt(file: string): Script | undefined {
  if (!scripts.has(file)) {
    try {
      scripts.set(file, new Script(file, transpiled.get(file) ?? { code: readFileSync(file, 'utf8') }));
    } catch {
      scripts.set(file, undefined);
    }
  }
  return scripts.get(file);
}

function readMap(text: string): { entries: SourceMap; root: string } {
  const payload = JSON.parse(text) as SourceMapPayload;
  return { entries: new SourceMap(payload), root: payload.sourceRoot ? payload.sourceRoot.replace(/\/?$/, '/') : '' };
}

function mapNamedIn(file: string, code: string): Script['map'] {
  const name = [...code.matchAll(/^\/\/# sourceMappingURL=(.+)$/gm)].at(-1)?.[1]?.trim();
  if (name === undefined) return undefined;
  try {
    const inline = /^data:[^,]*;base64,(.*)/.exec(name)?.[1];
    const base = new URL(inline === undefined ? name : '', pathToFileURL(file));
    const { entries, root } = readMap(
      String(inline === undefined ? readFileSync(base) : Buffer.from(inline, 'base64')),
    );
    const fileOf = (source: string): string => {
      const url = new URL(root + source, base);
      return url.protocol === 'file:' ? fileURLToPath(url) : '';
    };
    return { entries, fileOf };
  } catch {
    // A package often ships without the maps that its files name.
    return undefined;
  }
}
