import { checkSpec } from '../../definition/check/check-spec';
import { DefinitionError } from '../../errors/definition-error';
import { problem, type Problem } from '../../errors/problem';
import { describeValue } from '../../values/describe-value';
import { withoutUndefined } from '../../values/plain-object';
import { checkHandlers, checkUnused } from './check-members';
import type { AnyClass, ClassDefinition } from './class-definition';
import { knownOptions, readMigrations } from './class-options';
import { declarationOf } from './metadata';
import { readMembers } from './read-members';
import { Reading } from './reading';
import { RouteReader } from './route-reader';

/** Makes the spec of a decorated class, and checks it as any other spec is checked. With an error, it is not whole. */
export function readClass(type: AnyClass): { classDefinition: ClassDefinition; error: DefinitionError | undefined } {
  const declaration = declarationOf(type);
  if (declaration === undefined) {
    const message = 'a workflow class needs @Machine, @Stepwise or @Flow.';
    throw new DefinitionError(type.name, [problem('bad_spec', [], message)]);
  }
  const { profile } = declaration;
  const reading = new Reading(type);
  const routes = new RouteReader(reading);
  const {
    initial,
    route,
    migrations,
    field = 'state',
    enabled = true,
    ...rest
  } = knownOptions(reading, profile, declaration.options);
  if (typeof field !== 'string' || field === '')
    reading.report('bad_option', ['field'], `expected a name, got ${describeValue(field)}.`);
  if (typeof enabled !== 'boolean' && typeof enabled !== 'function') {
    reading.report('bad_option', ['enabled'], `expected true, false or a function, got ${describeValue(enabled)}.`);
  }

  const draft = withoutUndefined({
    ...rest,
    profile,
    initialState: initial,
    states: readMembers(reading, routes, profile, 'state'),
    transitions: readMembers(reading, routes, profile, 'event'),
    route: route === undefined ? undefined : routes.read(route, ['route']),
    migrations: readMigrations(reading, migrations),
  });
  const routing = Object.keys(routes.routing).length > 0 ? { routing: routes.routing } : {};
  const { spec, references, problems } = checkSpec({ ...draft, ...routing });
  checkHandlers(reading, references);
  checkUnused(reading, routes);

  const all = [...reading.problems, ...problems].map((each) => inClassTerms(routes.atMember(each)));
  const distinct = new Map(all.map((each) => [`${each.path} ${each.message}`, each]));
  return {
    classDefinition: { spec, references, bindings: reading.bindings, field, enabled } as ClassDefinition,
    error: distinct.size > 0 ? new DefinitionError(type.name || spec.id, [...distinct.values()]) : undefined,
  };
}

function inClassTerms(found: Problem): Problem {
  if (found.keys[0] !== 'initialState') return found;
  return problem(found.code, ['initial'], found.message.replace("'initialState'", "'initial'"));
}
