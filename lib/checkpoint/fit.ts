import { WorkflowError } from '../errors/workflow-error';
import type { SavedExecution } from '../execution/saved-execution';
import type { Chart, Configuration } from '../statechart/chart';
import { clashAmong, gapIn, withAncestors } from '../statechart/legal-states';
import type { StateNode } from '../statechart/state-node';
import { quote } from '../values/describe-value';
import { suggest } from '../values/suggest';

/** Finds a saved execution's place in the workflow as it is now, or says which state has none. */
export function fit(saved: SavedExecution, chart: Chart, wasMigrated: boolean): Configuration {
  const insist = (fault: string | undefined): void => {
    if (fault === undefined) return;
    const cure = wasMigrated
      ? "The workflow's 'migrations' ran, but did not fix this. Correct them."
      : "Raise the workflow's 'version', and add a function to its 'migrations' that changes the saved states.";
    throw new WorkflowError(
      'checkpoint_mismatch',
      `The checkpoint does not fit ${quote(chart.ir.id)}: ${fault}${fault.endsWith('?') ? '' : '.'} ${cure}`,
    );
  };
  const find = (name: string): StateNode => {
    if (!chart.states.has(name))
      insist(`there is no state ${quote(name)}${suggest(name, chart.states.keys()).replace(/^ /, '. ')}`);
    return chart.state(name);
  };

  const active = withAncestors(saved.activeStates.map(find));
  insist(clashAmong(active) ?? gapIn(active, chart.root));
  for (const step of saved.path.map(find))
    if (step.isFinal) insist(`${quote(step.name)} is a step that 'back' returns to, but it is now final`);
  for (const { step } of saved.answers ?? []) find(step);
  for (const [name, names] of Object.entries(saved.historyStates)) {
    const [history, held] = [find(name), names.map(find)];
    const stray = held.find((state) => !history.isHistory || !state.isInside(history.parent as StateNode));
    insist(stray ? `${quote(name)} cannot remember ${quote(stray.name)}` : clashAmong(withAncestors(held)));
    if (held.length === 0) insist(`${quote(name)} remembers no state`);
  }
  for (const { state } of saved.timers)
    if (!active.has(find(state))) insist(`${quote(state)} has a running timer, but is not active`);
  // A renamed state's composer would start afresh, and what it had gathered would be lost without a word.
  for (const key of chart.ir.profile === 'flow' ? [] : Object.keys(saved.memos))
    if (![...chart.states.keys()].some((state) => key.startsWith(`${state}/`)))
      insist(`the memo ${quote(key)} belongs to no state`);
  return chart.configurationOf(active);
}
