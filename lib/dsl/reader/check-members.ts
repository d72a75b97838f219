import { checkSpec } from '../../definition/check/check-spec';
import type { Reference } from '../../definition/check/place';
import { quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import type { ClassReader } from './class-reader';
import type { RouteReader } from './route-reader';

/** Only a class can tell before linking that a name has no code behind it. */
export function checkHandlers(reader: ClassReader, references: readonly Reference[]): void {
  const withCode = new Set([...reader.methodNames(), ...reader.bindings.slots.keys()]);
  for (const { kind, name, keys } of references) {
    if (kind !== 'handler' || withCode.has(name)) continue;
    const hint = suggest(name, withCode) || ' A property that holds an arrow function does not count: write a method.';
    reader.report('unknown_member', keys, `no method ${quote(name)}.${hint}`);
  }
}

/**
 * Checks the components that no route uses, as the route of a flow that is then thrown away. Where their labels will
 * stand is not known, so a goto need only name a goto point of the class.
 */
export function checkUnused(reader: ClassReader, routes: RouteReader): void {
  const unused = routes.unused();
  if (unused.length === 0) return;
  const labels = [...reader.members].filter(([, { kind }]) => kind === 'goto_point').map(([name]) => name);
  const route = routes.read([...unused, ...labels], ['unused', 'route']);
  const { references, problems } = checkSpec({ id: '(unused)', profile: 'flow', route, routing: routes.routing });
  checkHandlers(
    reader,
    references.map((each) => (each.keys[0] === 'route' ? { ...each, keys: ['unused', ...each.keys] } : each)),
  );
  for (const { code, keys, message } of problems) {
    if (code !== 'duplicate_label' && code !== 'goto_across_plug') reader.report(code, ['unused', ...keys], message);
  }
}
