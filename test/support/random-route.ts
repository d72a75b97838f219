import fc from 'fast-check';

const leaf = (type, weight) => ({
  weight,
  arbitrary: fc.record({ type: fc.constant(type), salt: fc.nat(999), count: fc.constantFrom(1, 1, 2, 4) }),
});

const { body } = fc.letrec((tie) => {
  const nest = (type, minLength, maxLength) => ({
    weight: 2,
    arbitrary: fc
      .tuple(leaf(type, 0).arbitrary, fc.array(tie('body'), { minLength, maxLength }))
      .map(([node, bodies]) => ({ ...node, bodies })),
  });
  const leaves = { stage: 8, composer: 7, goto: 4, goto_point: 4, done: 2, dead_end: 1, tbd: 1 };
  const simple = fc.oneof(...Object.entries(leaves).map(([type, weight]) => leaf(type, weight)));
  const node = fc.oneof(
    { maxDepth: 3 },
    { weight: 14, arbitrary: simple },
    nest('switch', 2, 3),
    nest('plug_with', 1, 1),
    nest('from', 1, 1),
  );
  return { body: fc.array(node, { minLength: 1, maxLength: 5 }) };
});

/** The shape of a route, which `buildRoute` gives names and code. */
export const routeShapes = body;

/** A pure function of numbers that looks random, and throws for one input in `odds`. */
function scramble(odds, salt, ...numbers) {
  const mixed = numbers.reduce((sum, number) => Math.imul(sum ^ (number + 1), 2654435761) >>> 7, salt + 17);
  if (mixed % odds === 0) throw new Error('unlucky');
  return mixed % 997;
}

/** Gives a route over numbers, its synchronous code by name, and each name's `count`. */
export function buildRoute(shape, { memos, odds = 29 }) {
  const code = {};
  const counts = {};
  let names = 0;

  /** Builds a part that no goto may leave: the route, a plug's body or an included flow. */
  function enclosed(nodes, routing) {
    const scope = { labels: [], gotos: [], routing };
    const route = nodes.map((node) => build(node, scope));
    if (scope.gotos.length > 0 && scope.labels.length === 0) route.unshift(build({ type: 'goto_point' }, scope));
    for (const { options, salt } of scope.gotos) options.to = scope.labels[salt % scope.labels.length];
    return route;
  }

  function build({ type, salt = 0, count = 1, bodies = [] }, scope) {
    const name = `${type}_${names++}`;
    const mix = (...numbers) => scramble(odds, salt, ...numbers);
    const change = (...numbers) => (mix(...numbers) % 7 === 0 ? undefined : mix(...numbers));
    const spread = (number) => [[], [number], [number], [number, number + 1], [0, number, 2]][number % 5];
    const options = { count };
    counts[name] = type === 'composer' ? 1 : count;
    switch (type) {
      case 'stage':
        code[name] = (packet) => change(packet);
        return [type, name, options];
      case 'switch': {
        code[(scope.routing[name] = name)] = (packet) => `way${mix(packet) % bodies.length}`;
        const branches = bodies.map((nodes, way) => [`way${way}`, nodes.map((node) => build(node, scope))]);
        return [type, name, Object.fromEntries(branches), options];
      }
      case 'composer':
        code[name] = (packet, memo) => [spread(mix(packet, memo)), memos ? mix(packet, memo) : memo];
        if (!memos || salt % 3 === 0) return [type, name, { memo: salt }];
        code[`${name}_flush`] = (memo) => spread(mix(memo));
        return [type, name, { memo: salt, flush: `${name}_flush` }];
      case 'goto':
        scope.gotos.push({ options, salt });
        code[(scope.routing[name] = name)] = (packet) => mix(packet) % 3 === 0;
        return [type, name, options];
      case 'done':
        if (salt % 4 !== 0) code[(scope.routing[name] = name)] = (packet) => mix(packet) % 3 === 0;
        return [type, name, options];
      case 'plug_with':
        code[name] = { plug: (packet) => change(packet), unplug: (packet, before) => change(packet, before) };
        return [type, name, enclosed(bodies[0], scope.routing), options];
      case 'from': {
        const routing = {};
        code[name] = { id: name, profile: 'flow', route: enclosed(bodies[0], routing), routing };
        return [type, name];
      }
      case 'goto_point':
        scope.labels.push(name);
    }
    return [type, name];
  }

  const routing = {};
  return { route: enclosed(shape, routing), routing, code, counts };
}
