import { quote } from '../../values/describe-value';
import { getOwn } from '../../values/plain-object';
import type { Spec } from '../spec';
import type { Place, Reference } from './place';

/** Checks the names that the spec itself must know, and gives those that a class or a container must supply. */
export function checkReferences(spec: Spec, root: Place): Reference[] {
  const known = {
    state: new Set(Object.keys(spec.states ?? {})),
    event: new Set([...Object.keys(spec.transitions ?? {}), ...(spec.profile === 'stepwise' ? ['next', 'back'] : [])]),
  };
  const routable = root.context.references.filter(({ kind }) => ['routed', 'resolver', 'done'].includes(kind));
  const used = new Set(routable.map(({ name }) => name));
  const routing = Object.keys(spec.routing ?? {});
  const unusedRouting = routing.filter((key) => !used.has(key));
  const outside: Reference[] = [];
  for (const reference of root.context.references) {
    const { kind, name } = reference;
    const routed = getOwn(spec.routing, name);
    if (kind === 'state' || kind === 'event') {
      const isKnown = known[kind].has(name) || (kind === 'event' && spec.profile === 'flow');
      if (isKnown) continue;
      // A path such as `open.cart` is spelt more like its parent, but means its last part.
      const last = name.split(/[./#]/).pop() as string;
      const hint = root.suggest(known[kind].has(last) ? last : name, known[kind]);
      root.at(...reference.keys).report(`unknown_${kind}`, `no ${kind} ${quote(name)}.${hint}`);
    } else if (kind === 'routed') {
      if (routed !== undefined) continue;
      const hint = root.suggest(name, routing);
      root.at(...reference.keys).report('missing_routing', `${quote(name)} has no resolver in 'routing'.${hint}`);
    } else if (kind === 'done') {
      // Without routing a `done` is unconditional, so a misspelt key would change the route silently.
      const hint = routed === undefined ? root.suggest(name, unusedRouting) : '';
      if (hint !== '')
        root.at(...reference.keys).report('missing_routing', `${quote(name)} has no resolver in 'routing'.${hint}`);
    } else if (kind !== 'resolver') outside.push(reference);
    else if (routed === undefined) outside.push({ kind: 'handler', name, keys: reference.keys });
  }
  return outside;
}
