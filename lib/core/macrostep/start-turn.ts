import { isThenable } from '../../async/maybe-promise';
import { WorkflowError } from '../../errors/workflow-error';
import { cloneData } from '../../values/clone-data';
import { deepFreeze } from '../../values/deep-freeze';
import { describeValue } from '../../values/describe-value';
import type { Core } from '../core';
import { Execution } from '../snapshot/execution';
import { EMPTY_LEDGER, NOTHING } from '../snapshot/ledger';
import { mergeContext } from '../snapshot/merge-context';
import { Snapshot } from '../snapshot/snapshot';
import { beginTrigger } from './passes';
import type { Drive } from './scope';
import { Turn } from './turn';

/** The options of a start, as a caller without types may give them. */
export interface StartOptions {
  readonly tenantId?: unknown;
  readonly executionId?: unknown;
  readonly context?: unknown;
  readonly meta?: unknown;
}

export const START_OPTIONS: readonly string[] = ['tenantId', 'executionId', 'context', 'meta'];

export function executionFor(
  core: Core,
  definition: unknown,
  { executionId, meta }: StartOptions,
  tenantId: string,
): Execution {
  const workflow = core.linker.compile(definition);
  if (executionId !== undefined && (typeof executionId !== 'string' || executionId === '')) {
    throw new WorkflowError(
      'invalid_argument',
      `executionId must be a non-empty string, got ${describeValue(executionId)}.`,
    );
  }
  return new Execution(workflow, tenantId, executionId, meta === undefined ? NOTHING : own(core, 'meta', meta));
}

/** The turn that enters the first states. */
export function startTurn(core: Core, definition: unknown, options: StartOptions, drive: Drive): Turn {
  requireFields('The options', options);
  const execution = executionFor(core, definition, options, core.tenantFor(options.tenantId));
  const { chart } = execution.workflow;
  const context = own(core, 'context', options.context === undefined ? {} : options.context);
  const blank = new Snapshot(execution, chart.empty, context, EMPTY_LEDGER, core.emptyTrail, core.emptyTrail);
  const turn = new Turn(core, blank, drive, 'init', chart.init.name, undefined);
  beginTrigger(turn, chart.init);
  return turn;
}

function requireFields(name: string, value: unknown): asserts value is object {
  if (typeof value !== 'object' || value === null || Symbol.iterator in value || isThenable(value)) {
    throw new WorkflowError('invalid_argument', `${name} must be an object with fields, got ${describeValue(value)}.`);
  }
}

/** The caller's object is never frozen, and setting a field on it later changes no runtime. */
function own(core: Core, name: string, value: unknown): Record<string, unknown> {
  requireFields(name, value);
  const copy = core.settings.freeze ? deepFreeze(cloneData(value)) : mergeContext(value, NOTHING);
  return copy as Record<string, unknown>;
}
