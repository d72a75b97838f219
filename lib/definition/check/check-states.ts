import { quote } from '../../values/describe-value';
import type { StateSpec } from '../spec';
import type { Place } from './place';
import { isHistory, type StateTree } from './state-tree';

/** Checks that the states form a tree in which every state can be entered. */
export function checkStates(tree: StateTree, root: Place): void {
  const { nestingLimit } = root.context;
  for (const [name, state] of tree.states) {
    const place = root.at('states', name);
    const ancestors = tree.mayNestBadly(name) ? tree.ancestorsOf(name, nestingLimit + 1) : [];
    if (ancestors.includes(name)) {
      place.at('parent').report('parent_cycle', `the parents form a cycle: ${[name, ...ancestors].join(' → ')}.`);
    } else if (ancestors.length === nestingLimit && tree.states.get(ancestors.at(-1) ?? '')?.parent === undefined) {
      place.at('parent').report('limit_exceeded', `states nest deeper than ${nestingLimit} levels (nestingLimit).`);
    } else if (isHistory(state)) checkHistory(tree, name, state, place);
    else if (state.type === 'final') checkFinal(tree, name, state, place);
    else checkComposite(tree, name, state, place);

    if (
      state.triggers !== undefined &&
      state.action === undefined &&
      state.route === undefined &&
      place.hasNoProblems()
    ) {
      place
        .at('triggers')
        .report('bad_option', "'triggers' needs an 'action' or a 'route' to run. Add one, or remove 'triggers'.");
    }
  }
}

function checkComposite(tree: StateTree, name: string, state: StateSpec, place: Place): void {
  const [firstChild] = tree.childrenOf(name);
  if (state.type === 'parallel') {
    if (firstChild === undefined)
      place.report('bad_parallel', "a parallel state needs regions: states with it as 'parent'.");
    if (state.initial !== undefined) {
      place.at('initial').report('bad_initial', "a parallel state enters all its regions, so it takes no 'initial'.");
    }
  } else if (state.initial !== undefined) {
    checkInitial(tree, state.initial, name, place);
  } else if (firstChild !== undefined && place.at('initial').hasNoProblems()) {
    place.report('missing_initial', `a state with children needs 'initial', such as ${quote(firstChild)}.`);
  }
  if (state.onDone !== undefined && firstChild === undefined) {
    place.at('onDone').report('bad_option', "'onDone' needs child states, but this state has none.");
  }
}

function checkInitial(tree: StateTree, initial: string, within: string, place: Place): void {
  if (tree.states.get(initial)?.parent === within) return;
  if (tree.states.has(initial) && !tree.ancestorsOf(initial, tree.states.size).includes(within)) {
    place.at('initial').report('bad_initial', `${quote(initial)} is not inside ${quote(within)}.`);
  }
}

function checkFinal(tree: StateTree, name: string, state: StateSpec, place: Place): void {
  const [child] = tree.childrenOf(name);
  if (child !== undefined) place.report('bad_final', `a final state has no children, but ${quote(child)} is one.`);
  for (const option of ['initial', 'always', 'onDone', 'timer', 'invoke', 'defer'] as const) {
    if (state[option] !== undefined) place.at(option).report('bad_final', `a final state takes no '${option}'.`);
  }
  if (state.parent !== undefined && tree.states.get(state.parent)?.type === 'parallel') {
    place.report('bad_final', `a final state cannot be a region. Put it inside a region of ${quote(state.parent)}.`);
  }
}

function checkHistory(tree: StateTree, name: string, state: StateSpec, place: Place): void {
  const { parent, initial } = state;
  for (const option of Object.keys(state).filter((key) => !['parent', 'initial', 'type'].includes(key))) {
    place.at(option).report('bad_history', `a history state is never active, so it takes no '${option}'.`);
  }
  if (tree.childrenOf(name).length > 0) place.report('bad_history', 'a history state has no children.');
  if (parent === undefined) {
    place.report('bad_history', "a history state needs a 'parent', whose children it remembers.");
  } else if (tree.states.has(parent) && tree.childrenOf(parent).length === 0) {
    place.report('bad_history', `${quote(parent)} has no children to remember.`);
  } else if (initial !== undefined) {
    checkInitial(tree, initial, parent, place);
    if (isHistory(tree.states.get(initial) ?? {})) {
      place.at('initial').report('bad_history', 'the default of a history state cannot be a history state.');
    }
  } else if (tree.states.get(tree.states.get(parent)?.initial ?? '')?.parent === parent) {
    const parentInitial = tree.states.get(tree.states.get(parent)?.initial ?? '') ?? {};
    if (isHistory(parentInitial) && parentInitial.initial === undefined) {
      place.report(
        'bad_history',
        `${quote(parent)} starts in a history state, so give that history state an 'initial'.`,
      );
    }
  }
}
