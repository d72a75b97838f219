import { requireFields } from '../../errors/check-arguments';
import { WorkflowError } from '../../errors/workflow-error';
import type { ParentLink } from '../../execution/child';
import type { Configuration } from '../../statechart/chart';
import { cloneData } from '../../values/clone-data';
import { deepFreeze } from '../../values/deep-freeze';
import { describeValue } from '../../values/describe-value';
import { EMPTY_OBJECT } from '../../values/empty';
import { mergeContext } from '../../values/merge-context';
import type { Core } from '../core';
import { NO_DETAILS } from './details';
import { Execution } from './execution';
import { Snapshot } from './snapshot';

/** The options of a start, as a caller without types may give them. */
export interface StartOptions {
  readonly tenantId?: unknown;
  readonly executionId?: unknown;
  readonly context?: unknown;
  readonly meta?: unknown;
  /** On a runner: makes a flow run its route as an invocation. */
  readonly input?: unknown;
  /** Only for a child, and never from a caller. */
  readonly parent?: ParentLink;
}

export const START_OPTIONS: readonly string[] = ['tenantId', 'executionId', 'context', 'meta'];

export function newExecution(
  core: Core,
  definition: unknown,
  { executionId, meta, parent }: StartOptions,
  tenantId: string,
): Execution {
  const workflow = core.linker.compile(definition);
  if (executionId !== undefined && (typeof executionId !== 'string' || executionId === '')) {
    throw new WorkflowError(
      'invalid_argument',
      `executionId must be a non-empty string, got ${describeValue(executionId)}.`,
    );
  }
  return new Execution(
    workflow,
    tenantId,
    executionId,
    meta === undefined ? EMPTY_OBJECT : ownCopy(core, 'meta', meta),
    parent,
  );
}

/** Where an execution is before its first macrostep: in no state, with a copy of the caller's context. */
export function snapshotBeforeStart(core: Core, definition: unknown, options: StartOptions): Snapshot {
  requireFields('The options', options);
  const execution = newExecution(core, definition, options, core.tenantFor(options.tenantId));
  const context = ownCopy(core, 'context', options.context === undefined ? {} : options.context);
  return firstSnapshot(core, execution, execution.workflow.chart.empty, context);
}

/** A snapshot with no past. */
export function firstSnapshot(
  core: Core,
  execution: Execution,
  configuration: Configuration,
  context: object,
): Snapshot {
  return new Snapshot(execution, configuration, context, NO_DETAILS, core.emptyList, core.emptyList);
}

/** The caller's object is never frozen, and setting a field on it later changes no runtime. */
function ownCopy(core: Core, name: string, value: unknown): Record<string, unknown> {
  requireFields(name, value);
  const copy = core.settings.freeze ? deepFreeze(cloneData(value)) : mergeContext(value, EMPTY_OBJECT);
  return copy as Record<string, unknown>;
}
