import { quote } from '../../values/describe-value';
import { listOf, type OneOrMany } from '../../values/one-or-many';
import type { EventSpec, Spec, TransitionSpec } from '../spec';
import type { Place } from './place';
import { isHistory, type StateTree } from './state-tree';

const STEPS_PER_PAIR = 10;

type Placed = readonly [TransitionSpec, Place];

/** Checks that every transition can run, and that its targets can be active together. */
export function checkTransitions(spec: Spec, tree: StateTree, root: Place): void {
  const checkAlternatives = (transitions: readonly Placed[]): void => {
    checkOrder(transitions);
    for (const placed of transitions) checkSourcesAndTargets(tree, ...placed);
  };
  for (const [name, event] of Object.entries(spec.transitions ?? {})) {
    checkAlternatives(transitionsOf(event, root.at('transitions', name)));
  }
  for (const [name, state] of tree.states) {
    const place = root.at('states', name);
    for (const option of ['always', 'onDone'] as const) checkAlternatives(placeEach(state[option], place.at(option)));
    for (const timer of placeEach(state.timer, place.at('timer'))) checkSourcesAndTargets(tree, ...timer);
    for (const [invoke, at] of placeEach(state.invoke, place.at('invoke'))) {
      for (const option of ['onDone', 'onError'] as const) checkAlternatives(placeEach(invoke[option], at.at(option)));
    }
  }
}

function transitionsOf(event: EventSpec, place: Place): Placed[] {
  if (event.transitions === undefined) return [[event, place]];
  for (const option of ['from', 'to', 'action', 'reenter'] as const) {
    if (event[option] === undefined) continue;
    place.at(option).report('bad_option', `'${option}' belongs to one transition. Move it into 'transitions'.`);
  }
  if (event.transitions.length === 0 && place.at('transitions').hasNoProblems()) {
    place.at('transitions').report('bad_option', 'expected at least one transition.');
  }
  return placeEach(event.transitions, place.at('transitions'));
}

function placeEach<T>(items: OneOrMany<T> | undefined, place: Place): (readonly [T, Place])[] {
  return listOf(items).map((item, index) => [item, Array.isArray(items) ? place.at(index) : place]);
}

function checkOrder(transitions: readonly Placed[]): void {
  const taken = new Set<string>();
  let takenEverywhere = false;
  for (const [transition, place] of transitions) {
    const sources = listOf(transition.from);
    if (takenEverywhere || (sources.length > 0 && sources.every((source) => taken.has(source)))) {
      const where = sources.length > 0 ? ` from ${sources.map(quote).join(', ')}` : '';
      place.report('unreachable_transition', `can never run: an earlier transition${where} has no guard.`);
    }
    if (listOf(transition.if).length + listOf(transition.unless).length > 0 || !place.hasNoProblems()) continue;
    takenEverywhere ||= sources.length === 0;
    for (const source of sources) taken.add(source);
  }
}

function checkSourcesAndTargets(tree: StateTree, transition: TransitionSpec, place: Place): void {
  for (const source of listOf(transition.from)) {
    const state = tree.states.get(source) ?? {};
    if (state.type === 'final')
      place.at('from').report('bad_final', `no transition leaves the final state ${quote(source)}.`);
    if (isHistory(state)) place.at('from').report('bad_history', `the history state ${quote(source)} is never active.`);
  }
  const targets = listOf(transition.to).filter((target) => tree.states.has(target));
  if (targets.length < 2 || areInSeparateRegions(tree, targets)) return;
  for (const [index, a] of targets.entries()) {
    const b = targets.find((other, at) => {
      place.spendOnFault(at > index ? STEPS_PER_PAIR : 1);
      return at > index && !areInSeparateRegions(tree, [a, other]);
    });
    if (b === undefined) continue;
    place.at('to').report('conflicting_targets', `${quote(a)} and ${quote(b)} are not in separate parallel regions.`);
  }
}

/** They are if their lines of ancestors meet, only in parallel states, and none is an ancestor of another. */
function areInSeparateRegions(tree: StateTree, targets: readonly string[]): boolean {
  const passed = new Set<string>();
  const starts = new Set<string>();
  for (const target of targets.toReversed()) {
    // A history state stands for all of its parent.
    const ancestry = [
      ...(isHistory(tree.states.get(target) ?? {}) ? [] : [target]),
      ...tree.ancestorsOf(target, tree.states.size),
    ];
    const [start] = ancestry;
    const common = ancestry.find((name) => passed.has(name));
    const isSeparate =
      common !== undefined && common !== start && !starts.has(common) && tree.states.get(common)?.type === 'parallel';
    if (start === undefined || (starts.size > 0 && !isSeparate)) return false;
    starts.add(start);
    for (const name of ancestry) passed.add(name);
  }
  return true;
}
