import type { Keys } from '../../errors/problem';
import { quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import type { Place } from '../check/place';
import { event as eventOptions, transition as transitionOptions } from '../check/spec-rule';
import type { EventSpec, Spec, TransitionSpec } from '../spec';
import { inOrderOf } from './in-order';
import type { Origins } from './origins';

const ONLY_CHECKS = ['payload', 'secret', 'if', 'unless'];
/** Each search goes through all events, so a huge spec would take quadratic time. */
const MOST_TRIES = 100;

/** A transition in a state's `on`. */
export interface OwnTransition {
  readonly transition: TransitionSpec;
  readonly place: Place;
}

/** Adds the transitions that states have in `on` to the top-level events. Events that are new come last. */
export function flattenEvents(
  declared: Spec['transitions'],
  ownByEvent: ReadonlyMap<string, readonly OwnTransition[]>,
  origins: Origins,
): Spec['transitions'] {
  const events = new Map(Object.entries(declared ?? {}));
  reportMisspelt(events, ownByEvent, origins);
  for (const [name, own] of ownByEvent) {
    events.set(name, inOrderOf(eventOptions, merge(events.get(name) ?? {}, own, ['transitions', name], origins)));
  }
  return Object.fromEntries(events);
}

/** Under a misspelt name, a payload or a guard would make an event of its own, and leave the real one unchecked. */
function reportMisspelt(
  events: ReadonlyMap<string, EventSpec>,
  ownByEvent: ReadonlyMap<string, unknown>,
  origins: Origins,
): void {
  const withNoEntry = [...ownByEvent.keys()].filter((name) => !events.has(name));
  let triesLeft = MOST_TRIES;
  for (const [name, entry] of events) {
    if (ownByEvent.has(name) || !Object.keys(entry).every((option) => ONLY_CHECKS.includes(option))) continue;
    const hint = triesLeft-- > 0 && suggest(name, withNoEntry);
    if (!hint) continue;
    const message = `no state has ${quote(name)} in its 'on'.${hint} If it is an event of its own, give it 'from'.`;
    origins.placeOf(['transitions', name]).report('unknown_event', message);
  }
}

/** The states' own transitions go first, so that a top-level one from any state is the fallback. */
function merge(entry: EventSpec, own: readonly OwnTransition[], keys: Keys, origins: Origins): EventSpec {
  const place = origins.placeOf(keys);
  const { payload, secret, transitions, ...rest } = entry;
  const setOrigin = (at: Keys, written: Place): void => {
    origins.set(at, written);
    origins.set([...at, 'from'], written);
  };

  // One transition is written inline, as it is by hand.
  const [only] = own;
  if (only !== undefined && own.length === 1 && transitions === undefined && Object.keys(rest).length === 0) {
    setOrigin(keys, only.place);
    for (const option of Object.keys(entry)) origins.set([...keys, option], place.at(option));
    return { ...entry, ...only.transition };
  }

  // The guards and hooks beside an inline transition go with it, and do not hold up the others.
  const isInline = transitions === undefined && (rest.from ?? rest.to) !== undefined;
  const others = isInline ? [inOrderOf(transitionOptions, rest)] : (transitions ?? []);
  const keysAt = (index: number): Keys => [...keys, 'transitions', index];
  for (const [index, each] of own.entries()) setOrigin(keysAt(index), each.place);
  for (const index of others.keys())
    origins.set(keysAt(own.length + index), isInline ? place : place.at('transitions', index));
  // An empty list in `on` has been reported, and leaves nothing to add.
  if (own.length === 0) return entry;
  return { payload, secret, ...(!isInline && rest), transitions: [...own.map((each) => each.transition), ...others] };
}
