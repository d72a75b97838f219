import type { MoveSpec, Spec, StateSpec } from '../definition/spec';
import { millisecondsOf } from '../values/duration';
import { listOf } from '../values/one-or-many';
import { compileEvent, compileSecret, compileTransition } from './compile-event';
import { compileMicrostep } from './compile-microstep';
import { compileRoute } from './compile-route';
import { compileWizard } from './compile-wizard';
import type { Ir, StateIr, TransitionIr } from './ir';

/** The event that a flow advertises. It takes any other name as well. */
export const FLOW_EVENT = 'run';

/** Compiles a spec that has passed its checks. */
export function compile(spec: Spec): Ir {
  const { initial, events, ...optional } = spec.profile === 'stepwise' ? compileWizard(spec) : compileMachine(spec);
  return {
    id: spec.id,
    profile: spec.profile,
    version: spec.version ?? 1,
    initial,
    states: Object.entries(spec.states ?? {}).map(([name, state]) => compileState(name, state, spec)),
    events,
    route: compileRoute(spec.route, null, spec.routing),
    step: compileMicrostep(spec),
    breakpoints: spec.breakpoints ?? [],
    subscriptions: spec.subscriptions ?? [],
    migrations: spec.migrations ?? {},
    ...optional,
  };
}

/** A flow is a machine with no states and one event. */
function compileMachine(spec: Spec): Pick<Ir, 'initial' | 'events'> {
  const events = spec.profile === 'flow' ? { [FLOW_EVENT]: {} } : (spec.transitions ?? {});
  return {
    initial: [compileTransition({ to: spec.initialState })],
    events: Object.entries(events).map(([name, event]) => compileEvent(name, event)),
  };
}

function compileState(name: string, state: StateSpec, { profile, routing }: Spec): StateIr {
  const fromHere = (transition: MoveSpec): TransitionIr => compileTransition({ ...transition, from: name });
  const triggers = state.triggers ?? (profile === 'stepwise' ? 'next' : undefined);
  const invoke = listOf(state.invoke).map((each) => ({
    route: compileRoute(each.route, name, routing),
    input: each.input ?? null,
    onDone: listOf(each.onDone).map(fromHere),
    onError: listOf(each.onError).map(fromHere),
  }));
  return {
    name,
    parent: state.parent ?? null,
    initial: state.initial ?? null,
    type: state.type ?? null,
    exit: listOf(state.exit),
    beforeEntry: listOf(state.beforeEntry),
    afterExit: listOf(state.afterExit),
    entry: listOf(state.entry),
    always: listOf(state.always).map(fromHere),
    onDone: listOf(state.onDone).map(fromHere),
    timers: listOf(state.timer).map((timer) => ({
      delay: millisecondsOf(timer.delay) ?? 0,
      ...(timer.at !== undefined && { at: timer.at }),
      ...(timer.cron !== undefined && { cron: timer.cron, timeZone: timer.timeZone ?? 'UTC' }),
      transition: fromHere(timer),
    })),
    ...(invoke.length > 0 && { invoke }),
    ...(listOf(state.defer).length > 0 && { defer: listOf(state.defer) }),
    action: listOf(state.action),
    triggers: triggers === undefined ? null : listOf(triggers).filter((trigger) => trigger !== 'enter'),
    worksOnEnter: listOf(triggers).includes('enter'),
    payload: state.payload ?? null,
    ...compileSecret(state),
    ui: state.ui ?? null,
    modifiable: state.modifiable ?? null,
  };
}
