import type { EventSpec, GuardedSpec, TransitionSpec } from '../definition/spec';
import { listOf } from '../values/one-or-many';
import type { EventIr, GuardIr, TransitionIr } from './ir';

/** Guards and `before` and `after` hooks written beside an inline transition belong to the event. */
export function compileEvent(name: string, event: EventSpec): EventIr {
  const { from, to, action, reenter } = event;
  return {
    name,
    payload: event.payload ?? null,
    ...compileSecret(event),
    guards: compileGuards(event),
    before: listOf(event.before),
    after: listOf(event.after),
    transitions: (event.transitions ?? [{ from, to, action, reenter }]).map(compileTransition),
  };
}

export function compileTransition(transition: TransitionSpec): TransitionIr {
  return {
    from: listOf(transition.from),
    to: listOf(transition.to),
    back: false,
    guards: compileGuards(transition),
    before: listOf(transition.before),
    action: listOf(transition.action),
    after: listOf(transition.after),
    reenter: transition.reenter ?? false,
  };
}

export function compileSecret({ secret }: Pick<EventSpec, 'secret'>): Pick<EventIr, 'secret'> {
  return listOf(secret).length === 0 ? {} : { secret: listOf(secret) };
}

function compileGuards(guarded: GuardedSpec): GuardIr[] {
  return [
    ...listOf(guarded.if).map((name) => ({ name, expects: true })),
    ...listOf(guarded.unless).map((name) => ({ name, expects: false })),
  ];
}
