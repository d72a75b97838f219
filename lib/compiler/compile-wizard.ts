import { stepsOf, type EventSpec, type Spec } from '../definition/spec';
import { listOf } from '../values/one-or-many';
import { getOwn } from '../values/plain-object';
import { compileEvent, compileTransition } from './compile-event';
import type { EventIr, Ir, TransitionIr } from './ir';

/** A wizard is a flat machine whose `back` and `next` transitions follow from the order of its steps. */
export function compileWizard(spec: Spec): Pick<Ir, 'initial' | 'events' | 'dropSkipped'> {
  const steps = stepsOf(spec);
  const { back = {}, next = {}, ...declared } = spec.transitions ?? {};
  const isNotFinal = (name: string): boolean => getOwn(spec.states, name)?.type !== 'final';

  /** One transition for each step from `first` on, up to one that cannot be skipped; failing that, to `fallback`. */
  function transitionsOnward(from: string | undefined, first: number, fallback: string | undefined): TransitionIr[] {
    const transitions: TransitionIr[] = [];
    for (const to of steps.slice(first)) {
      const unless = listOf(getOwn(spec.states, to)?.skipIf);
      const transition = compileTransition({ from, to, unless });
      const guards = transition.guards.map((guard) => (spec.dropSkipped ? { ...guard, skips: to } : guard));
      transitions.push({ ...transition, guards });
      if (unless.length === 0) return transitions;
    }
    return [...transitions, compileTransition({ from, to: fallback })];
  }

  const forward = steps.flatMap((name, index) =>
    isNotFinal(name) && (index < steps.length - 1 || worksOnNext(spec, name))
      ? transitionsOnward(name, index + 1, undefined)
      : [],
  );
  const nonFinal = Object.keys(spec.states ?? {}).filter(isNotFinal);
  const backward = nonFinal.length > 0 ? [{ ...compileTransition({ from: nonFinal }), back: true }] : [];

  return {
    initial: transitionsOnward(
      undefined,
      spec.initialState === undefined ? 0 : steps.indexOf(spec.initialState),
      steps.at(-1),
    ),
    events: [
      extend('back', back, backward),
      extend('next', next, forward),
      ...Object.entries(declared).map(([name, event]) => compileEvent(name, event)),
    ],
    ...(spec.dropSkipped && { dropSkipped: { steps } }),
  };
}

function worksOnNext(spec: Spec, name: string): boolean {
  const { payload, action, route, triggers = 'next' } = getOwn(spec.states, name) ?? {};
  return payload !== undefined || ((action ?? route) !== undefined && listOf(triggers).includes('next'));
}

/** Transitions that the user declared for `next` or `back` come first; an action with no target joins the implied ones. */
function extend(name: string, event: EventSpec, implied: readonly TransitionIr[]): EventIr {
  // The guards of an inline transition must not block the implied ones.
  const isInline = (event.from ?? event.to) !== undefined;
  const compiled = compileEvent(name, isInline ? { secret: event.secret, transitions: [event] } : event);
  const transitions =
    isInline || event.transitions !== undefined
      ? [...compiled.transitions, ...implied]
      : implied.map((transition) => ({ ...transition, action: listOf(event.action) }));
  return { ...compiled, transitions };
}
