import { isThenable } from '../async/maybe-promise';
import type { Core } from '../core/core';
import type { CompiledWorkflow } from '../core/link/compiled-workflow';
import { WorkflowError } from '../errors/workflow-error';
import type { SavedExecution } from '../execution/saved-execution';
import { describeValue, quote } from '../values/describe-value';
import { messageOf } from '../values/thrown';
import { checkShape, STATE } from './check-shape';

type Due = readonly (readonly [from: string, name: string])[];

/** The migrations from `version` on, in order. A version that has none needs no change. */
export function migrationsDue({ ir }: CompiledWorkflow, version: number): Due {
  // An object lists keys that are whole numbers in ascending order.
  return Object.entries(ir.migrations).filter(([from]) => Number(from) >= version);
}

export function migrate(core: Core, workflow: CompiledWorkflow, saved: SavedExecution, due: Due): SavedExecution {
  return due.reduce((before, [from, name]) => {
    const migration = core.linker.programFor(workflow).code.migration(name);
    const failed = (why: string, cause?: unknown): WorkflowError =>
      new WorkflowError(
        'checkpoint_mismatch',
        `The migration of ${quote(workflow.ir.id)} from version ${from} ${why}`,
        { cause },
      );

    let after: unknown;
    try {
      after = migration.call(before);
    } catch (thrown) {
      throw failed(`failed: ${messageOf(thrown)}`, thrown);
    }
    if (isThenable(after)) {
      after.then(undefined, () => undefined);
      throw failed('returned a promise. A migration must be synchronous.');
    }
    if (typeof after !== 'object' || after === null)
      throw failed(`must return the saved execution, and returned ${describeValue(after)}.`);
    checkShape(after, STATE, (path, why) =>
      failed(`returned a bad '${path}': ${why}. Return { ...saved, ...changes }.`),
    );
    return after as SavedExecution;
  }, saved);
}
