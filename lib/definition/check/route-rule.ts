import { describeValue, quote } from '../../values/describe-value';
import { isPlainObject } from '../../values/plain-object';
import { suggest } from '../../values/suggest';
import {
  isPrimitive,
  type ChildSpec,
  type ComponentSpec,
  type ComposerSpec,
  type GotoSpec,
  type Primitive,
  type PrimitiveType,
  type Retry,
  type Route,
  type StageSpec,
} from '../route';
import { cannotCompensate, cannotRunChild } from '../route-refusals';
import { data } from './data-rule';
import { Labels } from './labels';
import type { Place, ReferenceKind } from './place';
import { camelCase, duration, name, options, positiveInteger, record, reference, type Rule } from './rules';

/** Where in a route the check is. `plug` is the innermost plug body. */
interface Scope {
  readonly labels: Labels;
  readonly plug: Place | undefined;
  readonly enclosing: readonly unknown[];
  /** The state whose own route this is. That runs inside an event, where nothing is compensated and no child is waited for. */
  readonly owner: string | undefined;
}

interface PrimitiveSyntax {
  readonly usage: string;
  /** What the primitive's name refers to. */
  readonly names?: ReferenceKind;
  /** The rules of what follows the name, of which the first `required` must be there. */
  readonly rest: (scope: Scope) => readonly Rule<unknown>[];
  readonly required: number;
}

const common = {
  opts: ((value, place) => (isPlainObject(value) ? data(value, place) : record(data, null)(value, place))) as Rule<
    ComponentSpec['opts']
  >,
  count: positiveInteger,
};
const retryOptions = options<Retry>({ attempts: positiveInteger, backoff: duration, maxBackoff: duration }, [
  'attempts',
]);
const retry: Rule<number | Retry> = (value, place) =>
  typeof value === 'number' ? positiveInteger(value, place) : retryOptions(value, place);
const onlyOne: Rule<number> = (value, place) => {
  if (value === 1) return value;
  place.report('bad_option', "a composer always takes one packet at a time. Remove 'count'.");
  return undefined;
};

const componentOptions = options<ComponentSpec>(common);
const stageOptions = options<StageSpec>({ ...common, retry, timeout: duration, compensate: reference('handler') });
const childOptions = options<ChildSpec>({
  ...common,
  id: reference('handler'),
  compensate: reference('handler'),
  cancelWith: name,
});
const gotoOptions = options<GotoSpec>({ ...common, to: name, if: reference('resolver') }, ['to']);
const composerOptions = options<ComposerSpec>({ ...common, count: onlyOne, memo: data, flush: reference('handler') });

const SYNTAX: Readonly<Record<PrimitiveType, PrimitiveSyntax>> = {
  stage: { usage: 'name, options?', names: 'handler', rest: () => [stageOptions], required: 0 },
  switch: {
    usage: 'name, { key: route }, options?',
    names: 'routed',
    rest: (scope) => [branches(scope), componentOptions],
    required: 1,
  },
  composer: { usage: 'name, options?', names: 'handler', rest: () => [composerOptions], required: 0 },
  goto: { usage: 'name, { to, if? }', rest: () => [gotoOptions], required: 1 },
  goto_point: { usage: 'name', rest: () => [], required: 0 },
  done: { usage: 'name, options?', names: 'done', rest: () => [componentOptions], required: 0 },
  dead_end: { usage: 'name', rest: () => [], required: 0 },
  from: { usage: 'name, options?', names: 'flow', rest: () => [componentOptions], required: 0 },
  plug_with: {
    usage: 'name, route, options?',
    names: 'plug',
    rest: (scope) => [(value, place) => body(value, place, { ...scope, plug: place }), componentOptions],
    required: 1,
  },
  tbd: { usage: 'name', rest: () => [], required: 0 },
  child: { usage: 'name, options?', names: 'child', rest: () => [childOptions], required: 0 },
};

const TYPES = Object.keys(SYNTAX) as PrimitiveType[];
const CAMEL_CASE_TYPES = new Map(TYPES.map((type) => [camelCase(type), type]));

/** The route of a flow or of an invocation. */
export const routeRule: Rule<Route> = (value, place) => wholeRoute(value, place, undefined);

/** The route at `states.<name>.route`, at any depth. */
export const stateRouteRule: Rule<Route> = (value, place) => wholeRoute(value, place, String(place.keys.at(-2)));

/** Checks a route's primitives, and its gotos against its labels. */
function wholeRoute(value: unknown, place: Place, owner: Scope['owner']): Route | undefined {
  const labels = new Labels();
  const route = body(value, place, { labels, plug: undefined, enclosing: [], owner });
  labels.check();
  return route;
}

function body(value: unknown, place: Place, outer: Scope): Route | undefined {
  place.addToSize(value);
  const { nestingLimit, spelling } = place.context;
  if (value === null && spelling !== undefined) return [];
  if (!Array.isArray(value)) {
    place.report('bad_primitive', `expected a primitive or a list of primitives, got ${describeValue(value)}.`);
  } else if (outer.enclosing.includes(value)) {
    place.report('route_cycle', 'this route contains itself.');
  } else if (outer.enclosing.length > nestingLimit) {
    place.report('limit_exceeded', `routes nest deeper than ${nestingLimit} levels (nestingLimit).`);
  } else {
    const scope = { ...outer, enclosing: [...outer.enclosing, value] };
    if (isPrimitive(value)) return primitive(value, place, scope);
    return Array.from(value, (item, index) => primitive(item, place.at(index), scope)).filter((item) => !!item);
  }
  return undefined;
}

function branches(scope: Scope): Rule<unknown> {
  const rule = record<Route>((value, place) => body(value, place, scope), []);
  return (value, place) => {
    if (isPlainObject(value) && Object.keys(value).length > 0) return rule(value, place);
    place.report('bad_primitive', 'a switch needs an object with at least one branch: { key: route }.');
    return undefined;
  };
}

function primitive(value: unknown, place: Place, scope: Scope): Primitive | undefined {
  place.addToSize(value);
  if (!isPrimitive(value)) {
    place.report('bad_primitive', `expected a primitive such as ['stage', name], got ${describeValue(value)}.`);
    return undefined;
  }
  const [spelt, givenName, ...given] = value as readonly [string, ...unknown[]];
  const type = TYPES.find((known) => known === spelt) ?? (place.context.spelling && CAMEL_CASE_TYPES.get(spelt));
  if (type === undefined) {
    const hint = suggest(spelt, TYPES) || ` A spec gives each step its kind, as in ['stage', ${quote(spelt)}].`;
    place.report('bad_primitive', `no primitive ${quote(spelt)}.${hint}`);
    return undefined;
  }

  place.addToSize(type);
  const syntax = SYNTAX[type];
  const rules = syntax.rest(scope);
  const isNamed = place.context.spelling ? typeof (givenName ?? {}) !== 'object' : typeof givenName === 'string';
  const lacksOptions = given.slice(0, syntax.required).filter((item) => item !== undefined).length < syntax.required;
  if (!isNamed || lacksOptions || given.length > rules.length) {
    place.report('bad_primitive', `expected ['${type}', ${syntax.usage}].`);
    return undefined;
  }

  const found = name(givenName, place.at(1));
  const rest = rules.flatMap((rule, index) =>
    given[index] === undefined ? [] : [rule(given[index], place.at(index + 2)) ?? {}],
  );
  if (found === undefined) return undefined;
  if (type === 'composer') rest[0] ??= {};
  const clean = [type, found, ...rest] as unknown as Primitive;
  const kind = clean[0] === 'goto' && clean[2].if === undefined ? 'routed' : syntax.names;
  if (kind !== undefined) place.refer(kind, found, clean[0] === 'child' ? clean[2]?.cancelWith : undefined);
  scope.labels.note(clean, place, scope.plug);
  if (scope.owner !== undefined) checkInStateRoute(clean, place, scope.owner);
  return clean;
}

function checkInStateRoute(found: Primitive, place: Place, state: string): void {
  const where = `the 'route' of ${quote(state)}`;
  if (found[0] === 'child') place.report('bad_primitive', cannotRunChild(found[1], where));
  if (found[0] === 'stage' && found[2]?.compensate !== undefined)
    place.at(2, 'compensate').report('bad_option', cannotCompensate(found[1], where));
}
