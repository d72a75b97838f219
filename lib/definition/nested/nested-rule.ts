import { isPlainObject } from '../../values/plain-object';
import { CheckAbandoned } from '../check/place';
import { list, oneOrMany, options, record, reference, type Rule } from '../check/rules';
import { machineState, specRuleOf, stateTransition, wizardStep } from '../check/spec-rule';
import type { Spec } from '../spec';
import { isNested } from './feature';
import { flatten, type NestedSpec, type NestedState } from './flatten';
import type { OwnTransition } from './flatten-events';

const target = reference('state');
const ownOptions = options(stateTransition);

const transitionOptions: typeof ownOptions = (value, place) => {
  if (!isPlainObject(value)) return ownOptions(value, place);
  const { payload, secret, ...rest } = value;
  for (const [key, given] of Object.entries({ payload, secret })) {
    if (given === undefined) continue;
    const message = `no option '${key}' here. It belongs to the event: put it in the event's entry in the top-level 'transitions'.`;
    place.at(key).report('unknown_option', message);
  }
  return ownOptions(rest, place);
};

/** Each keeps its place, since a faulty one is dropped from its list, and the rest then move up. */
const ownTransition: Rule<OwnTransition> = (value, place) => {
  const isTarget = typeof value !== 'object';
  const transition = isTarget ? { to: target(value, place) } : transitionOptions(value, place);
  return { transition: transition ?? {}, place };
};

const on = record((value, place) => {
  if (place.keys.at(-1) === '*') place.report('bad_option', 'there is no wildcard for events. Name each one.');
  if (Array.isArray(value) && value.length === 0) place.report('bad_option', 'expected at least one transition.');
  return oneOrMany(ownTransition)(value, place);
}, []);

const children: Rule<NestedState['states']> = (value, place) => {
  const { nestingLimit } = place.context;
  // Each level adds two keys: `states`, and a name.
  if (place.keys.length > 2 * nestingLimit && Object.keys(value ?? {}).length > 0) {
    place.report(
      'limit_exceeded',
      `contains itself, or states nest deeper than ${nestingLimit} levels (nestingLimit).`,
    );
    throw new CheckAbandoned();
  }
  return states(value, place);
};
const nestedState = options<NestedState>({ ...machineState, on, states: children });
const states = record(nestedState, {});

const shape = specRuleOf<NestedSpec>(nestedState, options<NestedState>({ ...wizardStep, on }), {
  modifiableStates: list((value, place) => ({ name: target(value, place), place })),
});

/** Checks the shape of a spec as it was written, so that problems are at those places, and gives the flat spec. */
export const nestedSpecRule: Rule<Spec> = (value, place) => {
  const spec = shape(value, place);
  return spec && isNested({ ...spec }) ? flatten(spec, place) : spec;
};
