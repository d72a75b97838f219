import { byteLength } from '../../platform/host';
import { DefinitionError } from '../../errors/definition-error';
import { problem } from '../../errors/problem';
import { WorkflowError } from '../../errors/workflow-error';
import { describeValue } from '../../values/describe-value';
import { checkSpec } from '../check/check-spec';
import { DEFAULT_LIMITS, type SpecLimits } from '../limits';
import { nestedSpecRule } from '../nested/nested-rule';
import type { Spec } from '../spec';
import { decodeText, UndecodableText } from './decode-text';
import { SpecDocument } from './spec-document';

/** The options of `loadSpec`. */
export interface LoadOptions extends SpecLimits {
  /** What errors call the text, such as the name of its file. */
  readonly source?: string;
}

/**
 * Reads a spec from JSON or YAML, with keys in camelCase or snake_case. Bytes may be UTF-8 or UTF-16. Nested states
 * come back flat. Throws one `DefinitionError` with every problem and its line, but of syntax errors only the first.
 *
 * Text that starts with `{` and a double-quoted key is JSON. All else is YAML 1.2. A repeated key, a second document
 * and an unknown tag are refused. In a file of more than about 100,000 values, or with megabytes of text, so are all
 * tags, `%` directives, `?` keys, keys with no colon and multi-line scalars over 2 MB, unless you raise `sizeLimit`.
 *
 * @example
 * const spec = loadSpec(await readFile('order.yaml'), { source: 'order.yaml' });
 */
export function loadSpec(input: string | Uint8Array, options: LoadOptions = {}): Spec {
  return readSpecFile(input, options).spec;
}

export function readSpecFile(input: string | Uint8Array, options: LoadOptions): { spec: Spec; document: SpecDocument } {
  const { source, nestingLimit, sizeLimit = DEFAULT_LIMITS.sizeLimit } = options;
  const document = new SpecDocument(textOf(input, source ?? 'spec', sizeLimit), sizeLimit);
  if (document.problems.length > 0) throw new DefinitionError(source ?? 'spec', document.problems);

  const spelling = document.spelling.bind(document);
  const { spec, problems } = checkSpec(document.value, { nestingLimit, sizeLimit, spelling, rule: nestedSpecRule });
  if (problems.length === 0) return { spec: inWrittenOrder(spec, document), document };

  const hint = hintFor(document.value, input);
  const located = problems.map((each) => ({ ...each, message: each.message + hint, ...document.locate(each.keys) }));
  throw new DefinitionError(
    source ?? (spec.id || 'spec'),
    located.sort((a, b) => a.line - b.line),
  );
}

function hintFor(value: unknown, input: string | Uint8Array): string {
  if (value === null) return ' Is the file empty?';
  const mayBeName = typeof value === 'string' && typeof input === 'string';
  return mayBeName ? ' loadSpec takes the contents of a file, not its name.' : '';
}

function textOf(input: string | Uint8Array, label: string, sizeLimit: number): string {
  if (typeof input !== 'string' && !ArrayBuffer.isView(input)) {
    throw new WorkflowError('invalid_argument', `loadSpec takes text or bytes, got ${describeValue(input)}.`);
  }
  if (byteLength(input) > sizeLimit) {
    throw new DefinitionError(label, [problem('limit_exceeded', [], `larger than ${sizeLimit} bytes (sizeLimit).`)]);
  }
  try {
    return decodeText(input);
  } catch (thrown) {
    if (!(thrown instanceof UndecodableText)) throw thrown;
    throw new DefinitionError(label, [
      { ...problem('syntax_error', [], thrown.message), line: thrown.line, column: 1 },
    ]);
  }
}

/**
 * An object puts keys that look like numbers first. If that reorders a wizard's steps, `steps` keeps the written order.
 */
function inWrittenOrder(spec: Spec, document: SpecDocument): Spec {
  const { profile, steps, states = {} } = spec;
  if (profile !== 'stepwise' || steps !== undefined || Object.values(states).some((state) => 'stepNumber' in state))
    return spec;
  const names = Object.keys(states);
  const written = document.keysAt(['states']);
  const isReordered =
    written.every((name) => Object.hasOwn(states, name)) && written.some((name, index) => name !== names[index]);
  // The same object, by which its written places are found.
  return isReordered ? Object.assign(spec, { steps: written }) : spec;
}
