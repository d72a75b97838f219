import { checkSpec } from '../../definition/check/check-spec';
import type { Reference } from '../../definition/check/place';
import { flatSpecRule } from '../../definition/check/spec-rule';
import type { Spec } from '../../definition/spec';
import { DefinitionError } from '../../errors/definition-error';
import { problem, type Problem } from '../../errors/problem';
import { describeValue } from '../../values/describe-value';
import { withoutUndefined } from '../../values/plain-object';
import type { StateAccessors } from '../types/state-field';
import type { Bindings } from './bindings';
import { checkHandlers, checkUnused } from './check-members';
import { checkInject, knownOptions, readMigrations } from './class-options';
import { ClassReader } from './class-reader';
import { inspector } from './inspector';
import { declarationOf, type AnyClass } from './metadata';
import { readMembers } from './read-members';
import { RouteReader } from './route-reader';

/** What reading a decorated class gives. */
export interface ClassDefinition {
  readonly spec: Spec;
  readonly references: readonly Reference[];
  readonly bindings: Bindings;
  /** Not in the spec, where it would change the hashes that are stored. */
  readonly field: string | StateAccessors;
  readonly enabled: boolean | (() => boolean);
}

const definitions = new WeakMap<object, ClassDefinition>();

/** Throws a `DefinitionError` with all that is wrong with the class. */
export function classDefinitionOf(type: AnyClass): ClassDefinition {
  const known = definitions.get(type);
  if (known !== undefined) return known;
  const { classDefinition, error } = readClass(type);
  // A faulty class is never kept, so even one whose error was suppressed throws when it is used.
  if (error === undefined) definitions.set(type, classDefinition);
  else if (!inspector?.suppressError(type, error)) throw error;
  return classDefinition;
}

/**
 * Makes the spec of a decorated class, and checks it as any other spec is checked. With an error, the spec may lack
 * parts.
 */
function readClass(type: AnyClass): { classDefinition: ClassDefinition; error: DefinitionError | undefined } {
  const declaration = declarationOf(type);
  if (declaration === undefined) {
    const message = 'a workflow class needs @Machine, @Stepwise or @Flow.';
    throw new DefinitionError(type.name, [problem('bad_spec', [], message)]);
  }
  const { profile } = declaration;
  const reader = new ClassReader(type);
  const routes = new RouteReader(reader);
  const {
    initial,
    route,
    migrations,
    inject,
    field = 'state',
    enabled = true,
    ...rest
  } = knownOptions(reader, profile, declaration.options);
  if (!isField(field))
    reader.report(
      'bad_option',
      ['field'],
      `expected a name or the functions { get, set }, got ${describeValue(field)}.`,
    );
  if (typeof enabled !== 'boolean' && typeof enabled !== 'function') {
    reader.report('bad_option', ['enabled'], `expected true, false or a function, got ${describeValue(enabled)}.`);
  }
  checkInject(reader, inject);

  const draft = withoutUndefined({
    ...rest,
    profile,
    initialState: initial,
    states: readMembers(reader, routes, profile, 'state'),
    transitions: readMembers(reader, routes, profile, 'event'),
    route: route === undefined ? undefined : routes.read(route, ['route']),
    migrations: readMigrations(reader, migrations),
  });
  const routing = Object.keys(routes.routing).length > 0 ? { routing: routes.routing } : {};
  const { spec, references, problems } = checkSpec({ ...draft, ...routing }, { rule: flatSpecRule });
  checkHandlers(reader, references);
  checkUnused(reader, routes);

  const all = [...reader.problems, ...problems].map((each) => inClassTerms(routes.atMember(each)));
  const distinct = new Map(all.map((each) => [`${each.path} ${each.message}`, each]));
  return {
    classDefinition: { spec, references, bindings: reader.bindings, field, enabled } as ClassDefinition,
    error: distinct.size > 0 ? new DefinitionError(type.name || spec.id, [...distinct.values()]) : undefined,
  };
}

function isField(field: unknown): boolean {
  const { get, set } = Object(field) as Record<string, unknown>;
  return typeof field === 'string' ? field !== '' : typeof get === 'function' && typeof set === 'function';
}

function inClassTerms(found: Problem): Problem {
  if (found.keys[0] !== 'initialState') return found;
  return problem(found.code, ['initial'], found.message.replace("'initialState'", "'initial'"));
}
