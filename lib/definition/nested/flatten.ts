import { pathOf } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { listOf, type OneOrMany } from '../../values/one-or-many';
import type { Place } from '../check/place';
import { machineState, wizardStep } from '../check/spec-rule';
import { isHistory } from '../check/state-tree';
import type { Spec, StateSpec } from '../spec';
import { writtenKeys } from '../written-keys';
import { flattenEvents, type OwnTransition } from './flatten-events';
import { inOrderOf } from './in-order';
import { Origins } from './origins';

export interface NestedState extends StateSpec {
  readonly states?: Readonly<Record<string, NestedState>>;
  readonly on?: Readonly<Record<string, OneOrMany<OwnTransition>>>;
}

/** A written spec whose shape has been checked. */
export interface NestedSpec extends Spec {
  readonly states?: NestedState['states'];
  readonly modifiableStates?: readonly { readonly name: string | undefined; readonly place: Place }[];
}

/** Gives the spec that one would write flat by hand, with each state before its children. */
export function flatten({ modifiableStates, ...spec }: NestedSpec, root: Place): Spec {
  const origins = new Origins(root);
  const states = new Map<string, StateSpec>();
  const transitions = new Map<string, OwnTransition[]>();

  function addState(written: string, nested: NestedState, place: Place, parent?: string): string {
    const { states: children = {}, on = {}, ...own } = nested;
    const state = { ...own, parent: parent ?? own.parent };
    const name = unusedName(written, place);
    states.set(name, state);
    origins.set(['states', name], place);

    if (parent !== undefined) {
      // The flat spec repeats the name, which a long one with many children would make huge.
      place.addToSize(parent);
      if (own.parent === undefined) origins.set(['states', name, 'parent'], place);
      else if (own.parent !== parent)
        place.at('parent').report('bad_option', `this state is written inside ${quote(parent)}. Remove 'parent'.`);
    }
    for (const [event, alternatives] of Object.entries(on)) {
      const all = transitions.get(event) ?? [];
      transitions.set(event, all);
      for (const each of listOf(alternatives)) {
        place.addToSize(name);
        all.push({ ...each, transition: { from: name, ...each.transition } });
      }
    }
    for (const [child, inner] of Object.entries(children)) {
      const childName = addState(child, inner, place.at('states', child), name);
      if (own.initial === child) state.initial = childName;
    }
    return name;
  }

  /** A second state of one name goes on under another, so that the rest is checked and gives no false problems. */
  function unusedName(name: string, place: Place): string {
    if (!states.has(name)) return name;
    const first = pathOf(origins.placeOf(['states', name]).keys);
    place.report('bad_option', `the name ${quote(name)} is taken by ${first}. Each state needs a name of its own.`);
    return `${name} (${states.size})`;
  }

  for (const [name, state] of Object.entries(spec.states ?? {})) addState(name, state, root.at('states', name));
  if (modifiableStates !== undefined) markModifiable(states, modifiableStates, origins);

  const table = spec.profile === 'stepwise' ? wizardStep : machineState;
  const flat: Spec = {
    ...spec,
    states: Object.fromEntries([...states].map(([name, state]) => [name, inOrderOf(table, state)])),
    ...(transitions.size > 0 && { transitions: flattenEvents(spec.transitions, transitions, origins) }),
  };
  writtenKeys.set(flat, (keys) => origins.placeOf(keys).keys);
  return flat;
}

/** The flag is inherited, so of the states that are not listed, only the outermost need `false`. */
function markModifiable(
  states: Map<string, StateSpec>,
  modifiableStates: NonNullable<NestedSpec['modifiableStates']>,
  origins: Origins,
): void {
  const listed = new Map(modifiableStates.map(({ name, place }) => [name, place]));
  for (const [name, state] of states) {
    const keys = ['states', name, 'modifiable'];
    const entry = listed.get(name);
    const modifiable = entry !== undefined;
    if (state.modifiable === !modifiable) {
      const message = `'modifiableStates' ${modifiable ? 'lists' : 'does not list'} ${quote(name)}. Use either that list or 'modifiable', not both.`;
      origins.placeOf(keys).report('bad_option', message);
    } else if (modifiable || (state.parent === undefined && !isHistory(state))) {
      states.set(name, { ...state, modifiable });
      if (modifiable) origins.set(keys, entry);
    }
  }
}
