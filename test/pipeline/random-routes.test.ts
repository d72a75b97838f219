import { expect } from 'chai';
import fc from 'fast-check';
import { flowOf, settle } from '../support/flow-rig';
import { buildRoute, routeShapes } from '../support/random-route';
import { interpret } from '../support/reference-route';
import { sized } from '../support/size';

const JUMP_LIMIT = 3;
/** Set ROUTE_RUNS and ROUTE_SEED for a longer hunt. */
const RUNS = {
  numRuns: Number(process.env.ROUTE_RUNS ?? sized({ quick: 50, full: 150 })),
  seed: Number(process.env.ROUTE_SEED ?? 3),
};

/** Makes some calls asynchronous, and settles them in an order that `dice` picks. */
function shuffler(dice) {
  let throws = 0;
  const roll = (sides) => dice[throws++ % dice.length] % sides;
  const pending = [];
  const overfull = [];
  const later = () =>
    new Promise((resolve) => {
      pending.push(resolve);
      setImmediate(() => pending.splice(roll(pending.length), 1)[0]());
    });
  function wrap(name, handler, count) {
    const mode = roll(3);
    let inHand = 0;
    return (...args) => {
      if (inHand >= count) overfull.push(name);
      if (mode === 0 || (mode === 1 && roll(2) === 0)) return handler(...args);
      inHand++;
      return later().then(() => (inHand--, handler(...args)));
    };
  }
  function mix({ code, counts }) {
    const entries = Object.entries(code).map(([name, value]: [string, never]) => {
      if (typeof value === 'function') return [name, wrap(name, value, counts[name] ?? 1)];
      const { plug, unplug } = value;
      // A plug has an unplug of its own for each `done` inside it, each with the full count.
      return [name, plug ? { plug: wrap(name, plug, counts[name]), unplug: wrap(name, unplug, Infinity) } : value];
    });
    return Object.fromEntries(entries);
  }
  async function* trickle(input) {
    for (const packet of input) yield roll(2) === 0 ? packet : later().then(() => packet);
  }
  return { roll, mix, overfull, source: (input) => (roll(2) === 0 ? input : trickle(input)) };
}

const failureOf = (error) => ({ failed: error.component, packet: error.packet });

function forRandomRoutes(title, { memos = true, maxLength = 8, minLength = 0 }, check) {
  it(title, async () => {
    const inputs = fc.array(fc.nat(99), { minLength, maxLength });
    const dice = fc.array(fc.nat(59), { minLength: 23, maxLength: 23 });
    const property = fc.asyncProperty(routeShapes, inputs, dice, async (shape, input, numbers) => {
      const built = buildRoute(shape, { memos });
      const expected = interpret(built, input, JUMP_LIMIT);
      fc.pre(expected !== undefined);
      const { roll, mix, overfull, source } = shuffler(numbers);
      const link = (code) => flowOf(built.route, code, { routing: built.routing, jumpLimit: JUMP_LIMIT });
      async function stream({ goOn, ordered = true }) {
        const seen = [];
        const note = (error) => (seen.push(failureOf(error)), roll(2) === 0 ? settle() : undefined);
        try {
          for await (const out of link(mix(built)).stream(source(input), {
            ordered,
            onError: goOn ? note : undefined,
          })) {
            seen.push({ out });
            if (roll(3) === 0) await settle();
          }
        } catch (error) {
          seen.push(failureOf(error));
        }
        return seen;
      }
      await check({ expected, input, stream, plain: () => link(built.code), mixed: () => link(mix(built)) });
      expect(overfull).to.deep.equal([]);
    });
    await fc.assert(property, RUNS);
  });
}

describe('random routes agree with the reference interpreter', () => {
  forRandomRoutes('in a synchronous stream', {}, ({ expected, input, plain }) => {
    const seen = [];
    const onError = (error) => seen.push(failureOf(error));
    for (const out of plain().syncFlow.stream(input, { onError })) seen.push({ out });
    expect(seen).to.deep.equal(expected);
  });

  forRandomRoutes('in an ordered stream that goes on past failures', {}, async ({ expected, stream }) => {
    expect(await stream({ goOn: true })).to.deep.equal(expected);
  });

  forRandomRoutes('in an ordered stream, up to the first failure', {}, async ({ expected, stream }) => {
    const end = expected.findIndex((entry) => entry.failed) + 1 || expected.length;
    expect(await stream({ goOn: false })).to.deep.equal(expected.slice(0, end));
  });

  forRandomRoutes('in an unordered stream, but for the order', { memos: false }, async ({ expected, stream }) => {
    const sorted = (entries) => entries.map((entry) => JSON.stringify(entry)).sort();
    expect(sorted(await stream({ goOn: true, ordered: false }))).to.deep.equal(sorted(expected));
  });

  forRandomRoutes('in a call', { minLength: 1, maxLength: 1 }, async ({ expected, input, mixed }) => {
    const outcome = await mixed()
      .call(input[0])
      .then(
        (out) => ({ out }),
        (error) => (error.message.includes('several packets') ? 'several' : failureOf(error)),
      );
    const [first = { out: undefined }, second] = expected;
    expect(outcome).to.deep.equal(first.failed || !second ? first : second.failed ? second : 'several');
  });
});
