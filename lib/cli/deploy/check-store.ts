import type { Definition } from '../../dsl/workflow';
import type { Engine } from '../../engine/engine';
import { linkWorkflow, workflowsById } from '../load/link-workflow';
import type { LoadedWorkflow } from '../load/load-workflows';
import { complain } from '../output';
import type { ChosenStore } from '../store/choose-store';
import { count } from '../text/count';
import { plainText } from '../text/plain-text';
import { SEVERITIES } from './cause';
import { checkExecution } from './check-execution';
import { showProgress } from './progress';
import { Tally, type StoreFinding } from './tally';

export interface StoreReport {
  /** The unfinished executions, but for those that are ignored. */
  readonly checked: number;
  /** Those of them that have an error. */
  readonly affected: number;
  readonly findings: readonly StoreFinding[];
}

const IN_NO_FILE = {
  code: 'unknown_workflow',
  message: 'None of the files has this workflow. If another service runs it, name it with --ignore.',
} as const;

/** Opens each unfinished execution as a worker with these workflows would, and runs and writes nothing. */
export async function checkStore(
  engine: Engine,
  workflows: readonly LoadedWorkflow[],
  chosen: ChosenStore,
  ignored: readonly string[],
): Promise<StoreReport> {
  const { definitions, unlinked } = link(engine, workflows);
  const reader = await chosen.openReader();
  const tally = new Tally();
  let [checked, affected] = [0, 0];
  complain(plainText(`checking the executions in ${chosen.label}.`));
  const endProgress = showProgress(
    () => `${Math.floor(100 * reader.progress)}%: ${count(checked, 'execution')} checked, ${affected} with errors.`,
  );
  try {
    for await (const execution of reader.unfinished([...definitions.keys()])) {
      const { key, stored } = execution;
      const definition = definitions.get(key.workflow);
      if (definition === undefined || stored === undefined) {
        if (unlinked.has(key.workflow)) throw unlinked.get(key.workflow);
        if (ignored.includes(key.workflow)) continue;
        tally.add(key, IN_NO_FILE);
        checked++;
        affected++;
        continue;
      }
      let hasError = false;
      for await (const cause of checkExecution({ engine, reader, definitions, definition, key }, execution, stored)) {
        tally.add(key, cause);
        hasError ||= SEVERITIES[cause.code] === 'error';
      }
      checked++;
      if (hasError) affected++;
    }
    return { checked, affected, findings: tally.findings() };
  } finally {
    endProgress();
    await reader.close();
  }
}

/**
 * The workflows and their children, by id. A file may export a flow for other uses than a runner's, so one that cannot be
 * linked matters only if the store has executions of it.
 */
function link(
  engine: Engine,
  workflows: readonly LoadedWorkflow[],
): { definitions: Map<string, Definition>; unlinked: Map<string, unknown> } {
  const unlinked = new Map<string, unknown>();
  const linked = workflows.flatMap((workflow) => {
    try {
      return linkWorkflow(engine, workflow, workflows);
    } catch (thrown) {
      if (workflow.spec.profile !== 'flow') throw thrown;
      unlinked.set(workflow.spec.id, thrown);
      return [];
    }
  });
  return { definitions: new Map([...workflowsById(linked)].map(([id, { definition }]) => [id, definition])), unlinked };
}
