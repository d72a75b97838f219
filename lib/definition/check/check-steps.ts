import { quote } from '../../values/describe-value';
import { getOwn } from '../../values/plain-object';
import { stepsOf, type Spec } from '../spec';
import type { Place } from './place';

/** Checks that a wizard's steps have one clear order. */
export function checkSteps(spec: Spec, root: Place): void {
  const steps = stepsOf(spec);
  if (steps.length === 0 && root.hasNoProblems()) root.report('bad_steps', 'a wizard needs at least one step.');

  const seen = new Set<string>();
  for (const [index, name] of steps.entries()) {
    const step = getOwn(spec.states, name);
    const previous = steps[index - 1];
    if (seen.has(name)) root.at('steps', index).report('bad_steps', `${quote(name)} is listed twice.`);
    seen.add(name);
    if (spec.steps !== undefined || previous === undefined || step?.stepNumber === undefined) continue;
    if (getOwn(spec.states, previous)?.stepNumber === step.stepNumber) {
      root.at('states', name, 'stepNumber').report('bad_steps', `${quote(previous)} has the same number.`);
    }
  }

  if (spec.initialState !== undefined && getOwn(spec.states, spec.initialState) && !seen.has(spec.initialState)) {
    root.at('initialState').report('bad_steps', `${quote(spec.initialState)} is not one of the steps.`);
  }
  for (const name of ['next', 'back']) {
    if (getOwn(spec.transitions, name)?.payload === undefined) continue;
    root
      .at('transitions', name, 'payload')
      .report('bad_option', `'${name}' cannot have a 'payload'. Put the payload class on each step.`);
  }
}
