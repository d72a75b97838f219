import { FORMAT_2_FIELDS, type Checkpoint } from './checkpoint';
import type { Encoder } from './encoder';

/** What the names of the fields, the hash and the numbers add to a checkpoint's size, at most, in characters. */
const FRAME = 400;

/** Copies a checkpoint whose head is known to be sound, on its way out or in. */
export function copyCheckpoint(source: Checkpoint, encoder: Encoder): Checkpoint {
  const { format, workflow, tenantId, executionId } = source;
  const copy: { -readonly [K in keyof Checkpoint]: Checkpoint[K] } = {
    format,
    workflow,
    tenantId,
    executionId,
    activeStates: encoder.field('activeStates', source.activeStates),
    done: source.done === true,
    context: encoder.field('context', source.context),
    meta: encoder.field('meta', source.meta),
    memos: encoder.field('memos', source.memos),
    timers: encoder.field('timers', source.timers),
    historyStates: encoder.field('historyStates', source.historyStates),
    path: encoder.field('path', source.path),
    history: encoder.field('history', source.history),
    trace: encoder.field('trace', source.trace),
    errors: encoder.field('errors', source.errors),
    blockedReasons: encoder.field('blockedReasons', source.blockedReasons),
    breakpointHits: encoder.field('breakpointHits', source.breakpointHits),
    types: source.types,
  };
  if (source.waiting !== undefined) copy.waiting = encoder.field('waiting', source.waiting);
  if (source.lastResult !== undefined) copy.lastResult = encoder.field('lastResult', source.lastResult);
  for (const name of FORMAT_2_FIELDS)
    if (source[name] !== undefined) Object.assign(copy, { [name]: encoder.field(name, source[name]) });
  encoder.requireFit(copy, FRAME + workflow.id.length + tenantId.length + executionId.length);
  return copy;
}
