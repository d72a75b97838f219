import type { Profile } from '../../definition/spec';
import { describeValue } from '../../values/describe-value';
import type { PlainObject } from '../../values/plain-object';
import type { PayloadClass } from './bindings';
import type { ClassReader } from './class-reader';
import type { RouteReader } from './route-reader';

/** The `states` or `transitions` of a spec. A payload class is not data, so it goes to the bindings under a name. */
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
    if (typeof options.payload === 'function') {
      // Named after the member, since a minifier may rename the class.
      reader.bindings.payloads.set(`${name}.payload`, options.payload as PayloadClass);
      options.payload = `${name}.payload`;
    } else if ('payload' in options) {
      const hint = options.payload === undefined ? ' Is there an import cycle?' : '';
      reader.report(
        'bad_option',
        [section, name, 'payload'],
        `expected a class, got ${describeValue(options.payload)}.${hint}`,
      );
      delete options.payload;
    }
    return [name, options] as const;
  });
  return kind === 'event' && entries.length === 0 ? undefined : Object.fromEntries(entries);
}
