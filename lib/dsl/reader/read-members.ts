import type { Profile } from '../../definition/spec';
import type { Keys } from '../../errors/problem';
import { describeValue } from '../../values/describe-value';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import type { Schema } from '../types/schema';
import type { PayloadClass } from './bindings';
import type { ClassReader } from './class-reader';
import type { RouteReader } from './route-reader';

/** The `states` or `transitions` of a spec. A payload class or schema is not data, so it goes to the bindings under a name. */
export function readMembers(
  reader: ClassReader,
  routes: RouteReader,
  profile: Profile,
  kind: 'state' | 'event',
): PlainObject | undefined {
  const section = kind === 'state' ? 'states' : 'transitions';
  const members = [...reader.members].filter(([, member]) => member.kind === kind);
  if (profile === 'flow') {
    for (const [name] of members)
      reader.report('bad_member', ['members', name], `a flow has no ${kind}s. Use @Machine.`);
    return undefined;
  }

  const entries = members.map(([name, member]) => {
    const options = { ...reader.optionsOf(member) };
    if (kind === 'state' && options.route !== undefined)
      options.route = routes.read(options.route, [section, name, 'route']);
    if (kind === 'state' && options.invoke !== undefined)
      options.invoke = readInvoke(routes, options.invoke, [section, name, 'invoke']);
    if (typeof options.payload === 'function' || (options.payload as Partial<Schema> | undefined)?.['~standard']) {
      // Named after the member, since a minifier may rename a class, and a schema has no name.
      reader.bindings.payloads.set(`${name}.payload`, options.payload as PayloadClass | Schema);
      options.payload = `${name}.payload`;
    } else if ('payload' in options) {
      const hint = options.payload === undefined ? ' Is there an import cycle?' : '';
      reader.report(
        'bad_option',
        [section, name, 'payload'],
        `expected a class or a schema, got ${describeValue(options.payload)}.${hint}`,
      );
      delete options.payload;
    }
    return [name, options] as const;
  });
  return kind === 'event' && entries.length === 0 ? undefined : Object.fromEntries(entries);
}

/** What is not an invocation is left as it is, for the checks of the spec to report. */
function readInvoke(routes: RouteReader, invoke: unknown, keys: Keys): unknown {
  const readOne = (one: unknown, at: Keys): unknown =>
    isPlainObject(one) && one.route !== undefined ? { ...one, route: routes.read(one.route, [...at, 'route']) } : one;
  return Array.isArray(invoke) ? invoke.map((one, index) => readOne(one, [...keys, index])) : readOne(invoke, keys);
}
