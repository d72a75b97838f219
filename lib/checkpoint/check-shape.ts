import { WorkflowError } from '../errors/workflow-error';
import type { SavedExecution } from '../execution/saved-execution';
import { isPlainObject } from '../values/plain-object';
import type { Checkpoint } from './checkpoint';

export function badCheckpoint(path: string, why: string, cause?: unknown): WorkflowError {
  const where = path === '' ? '' : ` at ${path}`;
  return new WorkflowError('bad_checkpoint', `The checkpoint is not valid${where}: ${why}.`, { path, cause });
}

type Test = (value: unknown) => boolean;
type Shape<T> = readonly (readonly [keyof T & string, string, Test])[];

const isText: Test = (value) => typeof value === 'string';
const isName: Test = (value) => isText(value) && value !== '';
const isState: Test = (value) => value === null || isText(value);
const isCount: Test = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isObject: Test = (value) => typeof value === 'object' && value !== null && !(Symbol.iterator in value);
const isTime: Test = Number.isFinite;
const listOf =
  (test: Test): Test =>
  (value) =>
    // Unlike `every`, this visits holes.
    Array.isArray(value) && value.findIndex((item) => !test(item)) === -1;
const recordOf =
  (test: Test): Test =>
  (value) =>
    isPlainObject(value) && Object.values(value).every(test);
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
function fields(tests: Readonly<Record<string, Test>>): Test {
  const entries = Object.entries(tests);
  return (value) => isPlainObject(value) && entries.every(([key, test]) => test(value[key]));
}

/** The fields that hold users' values. */
const DATA_FIELDS: readonly unknown[] = [
  'context',
  'meta',
  'memos',
  'waiting',
  'lastResult',
  'halt',
  'invocations',
  'answers',
];
const isPathFrom =
  (roots: readonly unknown[]): Test =>
  (value) =>
    listOf((key) => isText(key) || isCount(key))(value) && roots.includes((value as unknown[])[0]);
const notesOn = (roots: readonly unknown[]): Test =>
  listOf(fields({ path: isPathFrom(roots), type: isText, name: optional(isText) }));
const isInstanceTree: Test = fields({
  classes: optional(listOf(isText)),
  within: optional(recordOf((inner) => isInstanceTree(inner))),
});

/** What says whose checkpoint this is, and how to read the rest. */
export const HEAD: Shape<Checkpoint> = [
  [
    'workflow',
    '{ id, version, hash }',
    fields({ id: isName, version: (value) => isCount(value) && value !== 0, hash: isText }),
  ],
  ['tenantId', 'a name', isName],
  ['executionId', 'a name', isName],
  [
    'parent',
    '{ workflow, executionId, depth, invocation }',
    optional(
      fields({ workflow: isName, executionId: isName, depth: isCount, invocation: isName, place: optional(isCount) }),
    ),
  ],
  ['types', 'a list of { path, type }', notesOn(DATA_FIELDS)],
];

/** What a migration may change. */
export const STATE: Shape<SavedExecution> = [
  ['activeStates', 'a list of names', listOf(isText)],
  ['context', 'an object', isObject],
  ['meta', 'an object', isObject],
  ['memos', 'an object', isPlainObject],
  [
    'timers',
    'a list of { state, index, delay, deadline }',
    listOf(
      fields({
        state: isText,
        index: isCount,
        delay: isTime,
        deadline: isTime,
        cron: optional(isText),
        timeZone: optional(isText),
      }),
    ),
  ],
  ['historyStates', 'lists of names by state', recordOf(listOf(isText))],
  ['path', 'a list of names', listOf(isText)],
  [
    'invocations',
    'a list of { id, state, index }',
    optional(
      listOf(
        fields({
          id: isName,
          state: isState,
          index: isCount,
          context: optional(isObject),
          components: optional(listOf(isText)),
        }),
      ),
    ),
  ],
  ['answers', 'a list of { step, field }', optional(listOf(fields({ step: isText, field: isText })))],
  [
    'deferred',
    'a list of { event, key, at }',
    optional(
      listOf(
        fields({
          event: isText,
          key: isName,
          at: isTime,
          types: optional(notesOn(['payload'])),
          instances: optional(isInstanceTree),
        }),
      ),
    ),
  ],
];

export const LOGS: Shape<Checkpoint> = [
  [
    'halt',
    '{ reason }',
    optional(fields({ reason: isName, error: optional(fields({ code: isText, message: isText })) })),
  ],
  [
    'history',
    'a list of { event, from, to, at }',
    listOf(fields({ event: isText, from: isText, to: isText, at: isTime })),
  ],
  [
    'trace',
    'a list of { event, status, from, to, at }',
    listOf(fields({ event: isText, status: isText, from: isState, to: isState, at: isTime })),
  ],
  [
    'errors',
    'a list of { event, code, message, at }',
    listOf(
      fields({ event: isText, code: isText, message: isText, fields: optional(recordOf(listOf(isText))), at: isTime }),
    ),
  ],
  ['blockedReasons', 'texts by event', recordOf(isText)],
  [
    'breakpointHits',
    'a list of { on, value, event, at }',
    listOf(fields({ on: isText, value: isText, event: isText, at: isTime })),
  ],
];

export function checkShape<T>(
  value: object,
  shape: Shape<T>,
  refusal: (path: string, why: string) => Error = badCheckpoint,
): void {
  for (const [key, expected, test] of shape) {
    const found = (value as Record<string, unknown>)[key];
    if (!test(found)) throw refusal(key, found === undefined ? 'it is missing' : `expected ${expected}`);
  }
}
