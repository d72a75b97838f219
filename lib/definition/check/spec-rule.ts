import { quote } from '../../values/describe-value';
import { getOwn, isPlainObject } from '../../values/plain-object';
import { suggest } from '../../values/suggest';
import { methodName } from '../method-name';
import type { Breakpoint, EventSpec, InvokeSpec, MoveSpec, Profile, Spec, StateSpec, TransitionSpec } from '../spec';
import { data } from './data-rule';
import { routeRule as route, stateRouteRule } from './route-rule';
import {
  finiteNumber,
  flag,
  list,
  name,
  oneOf,
  oneOrMany,
  options,
  positiveInteger,
  record,
  reference,
  type Rule,
  type RuleTable,
} from './rules';
import { timerRule } from './timer-rule';

const handlers = oneOrMany(reference('handler'));
const state = reference('state');
const states: Rule<string | readonly string[]> = (value, place) => {
  if (Array.isArray(value) && value.length === 0) place.report('bad_option', 'expected at least one state.');
  return oneOrMany(state)(value, place);
};

const fieldPath: Rule<string> = (value, place) => {
  const clean = name(value, place);
  if (clean === undefined || clean.split('.').every((key) => /^(?!\d*$)[^\s,*[\]]+$/.test(key))) return clean;
  const form = "expected one field, such as 'password', or a path with no index, such as 'cards.cvv'";
  place.report('bad_option', `${form}, got ${quote(clean)}.`);
  return undefined;
};

/** A transition with no `from`: that of `always`, `onDone` or a timer. */
export const stateTransition: RuleTable<MoveSpec> = {
  to: states,
  if: handlers,
  unless: handlers,
  before: handlers,
  action: handlers,
  after: handlers,
  reenter: flag,
};
export const transition: RuleTable<TransitionSpec> = { from: states, ...stateTransition };
export const event: RuleTable<EventSpec> = {
  payload: reference('payload'),
  secret: oneOrMany(fieldPath),
  ...transition,
  transitions: list(options(transition)),
};

const trigger: Rule<string> = (value, place) => (value === 'enter' ? value : reference('event')(value, place));

const invocation = options<InvokeSpec>(
  {
    route,
    input: reference('handler'),
    onDone: oneOrMany(options(stateTransition)),
    onError: oneOrMany(options(stateTransition)),
  },
  ['route'],
);

const anyState: RuleTable<StateSpec> = {
  exit: handlers,
  beforeEntry: handlers,
  afterExit: handlers,
  entry: handlers,
  always: oneOrMany(options(stateTransition)),
  timer: oneOrMany(timerRule(stateTransition)),
  action: handlers,
  route: stateRouteRule,
  triggers: oneOrMany(trigger),
  ui: data,
  modifiable: flag,
  invoke: oneOrMany(invocation),
  defer: oneOrMany(reference('event')),
};
export const machineState: RuleTable<StateSpec> = {
  parent: state,
  initial: state,
  type: oneOf('parallel', 'final', 'history', 'deepHistory'),
  onDone: oneOrMany(options(stateTransition)),
  ...anyState,
};
export const wizardStep: RuleTable<StateSpec> = {
  type: oneOf('final'),
  stepNumber: finiteNumber,
  payload: reference('payload'),
  secret: oneOrMany(fieldPath),
  skipIf: handlers,
  ...anyState,
};

const breakpointOptions = options<Breakpoint>({ on: oneOf('event', 'state_enter'), value: name }, ['on', 'value']);
const breakpoint: Rule<Breakpoint> = (value, place) => {
  const clean = breakpointOptions(value, place);
  if (clean?.on === undefined || !place.hasNoProblems()) return undefined;
  place.at('value').refer(clean.on === 'event' ? 'event' : 'state', clean.value);
  return clean;
};

const PLACEHOLDERS = ['executionId', 'tenantId'];
const topic: Rule<string> = (value, place) => {
  const clean = name(value, place);
  for (const [, placeholder = ''] of clean?.matchAll(/\{([^{}]*)\}/g) ?? []) {
    if (PLACEHOLDERS.includes(placeholder)) continue;
    const hint = suggest(placeholder, PLACEHOLDERS) || ' A topic can hold {executionId} and {tenantId}.';
    place.report('bad_option', `no placeholder ${quote(placeholder)}.${hint}`);
  }
  return clean;
};

const resolver: Rule<string> = (value, place) => {
  if (!Array.isArray(value)) return reference('handler')(value, place);
  const [token, method = '#'] = list(name)(value, place) ?? [];
  if (value.length === 2 && !method.includes('#')) return resolver(methodName(token as string, method), place);
  if (place.hasNoProblems()) place.report('bad_option', 'expected a token, or [token, method].');
  return undefined;
};

const accessors = options<Extract<Spec['field'], object>>({ get: reference('handler'), set: reference('handler') }, [
  'get',
  'set',
]);
const field: Rule<Spec['field']> = (value, place) => (isPlainObject(value) ? accessors : name)(value, place);

const anyProfile: RuleTable<Spec> = {
  id: name,
  profile: oneOf('fsm', 'stepwise', 'flow'),
  version: positiveInteger,
  persona: name,
  routing: record(resolver, ''),
  breakpoints: list(breakpoint),
  subscriptions: list(topic),
  migrations: record(reference('migration'), ''),
};

/** The shape of a whole spec, by its profile. `more` are further options of a spec with states. */
export function specRuleOf<T extends Spec>(
  ofState: Rule<StateSpec>,
  ofStep: Rule<StateSpec>,
  more?: RuleTable<T>,
): Rule<T> {
  const withStates = (rule: Rule<StateSpec>): RuleTable<Spec> => ({
    initialState: state,
    states: record(rule, {}),
    transitions: record(options(event), {}),
    ...more,
  });
  const byProfile: Readonly<Record<Profile, Rule<Spec>>> = {
    fsm: options({ ...anyProfile, field, ...withStates(ofState) }, ['id', 'initialState', 'states']),
    stepwise: options({ ...anyProfile, steps: list(state), dropSkipped: flag, ...withStates(ofStep) }, [
      'id',
      'states',
    ]),
    flow: options({ ...anyProfile, route }, ['id', 'route']),
  };
  const unknownProfile = options<Spec>({ ...anyProfile, field, steps: list(state), ...withStates(ofState), route }, [
    'id',
    'profile',
  ]);
  return (value, place) => {
    const profile = isPlainObject(value) && typeof value.profile === 'string' ? value.profile : '';
    return (getOwn(byProfile, profile) ?? unknownProfile)(value, place) as T | undefined;
  };
}

export const flatSpecRule = specRuleOf(options(machineState), options(wizardStep));
