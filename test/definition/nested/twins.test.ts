import { expect } from 'chai';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileSpec, loadSpec, Registry } from 'stemflow';
import { toDot, toMermaid } from 'stemflow/diagram';
import { stringify } from 'yaml';
import { engineWith } from '../../support/flow-rig';
import { randomChart, rolled } from '../../support/random-chart';

const fixture = (name) => readFileSync(join(__dirname, '../../fixtures/specs', name));

/** The hash is that of this text, in which the order of keys counts. */
const textOf = (file) => JSON.stringify(loadSpec(file));

/** A flat chart in the order of a nested one, and the nested one. Each choice that a writer has is made by `roll`. */
function twinsOf(chart, roll) {
  const names = Object.keys(chart.states);
  const flat = structuredClone(chart);
  const nodes = Object.fromEntries(names.map((name) => [name, { ...chart.states[name] }]));
  const nested = { ...chart, states: {}, transitions: {} };

  for (const [event, { transitions }] of Object.entries<any>(chart.transitions)) {
    const own = transitions
      .slice(0, roll(2) === 0 ? undefined : 1 + roll(3))
      .sort((a, b) => names.indexOf(a.from) - names.indexOf(b.from));
    const others = roll(2) === 0 ? [] : transitions.slice(own.length);
    const entry = [{}, { secret: 'pin' }, { before: 'hook', if: 'guard' }][roll(3)];
    nested.transitions[event] = { ...entry, ...(others.length > 0 && { transitions: others }) };
    const all = own.flatMap(({ from, ...move }) => {
      const moves = roll(3) === 0 ? [{ if: 'guard', to: 'rest' }, move] : [move];
      const written = moves.map((each) =>
        Object.keys(each).length === 1 && typeof each.to === 'string' ? each.to : each,
      );
      (nodes[from].on ??= {})[event] = written.length === 1 && roll(2) === 0 ? written[0] : written;
      return moves.map((each) => ({ ...each, from }));
    });
    const isInline = all.length + others.length === 1 && !entry.if;
    flat.transitions[event] = { ...entry, ...(isInline ? all[0] : { transitions: [...all, ...others] }) };
  }

  for (const name of names) {
    const { parent } = nodes[name];
    (parent === undefined ? nested.states : (nodes[parent].states ??= {}))[name] = nodes[name];
    if (roll(4) > 0) delete nodes[name].parent;
  }

  if (roll(2) === 1) {
    nested.modifiableStates = names.filter((name) => !/history/i.test(nodes[name].type) && roll(4) === 1);
    for (const name of names) {
      const isListed = nested.modifiableStates.includes(name);
      if (isListed || flat.states[name].parent === undefined) flat.states[name].modifiable = isListed;
    }
  }
  return { flat, nested };
}

describe('a nested spec and its flat twin', () => {
  it('have the same spec, hash and diagrams, as an object, as JSON and as YAML', () => {
    const charts = randomChart({
      state: (roll) => (roll(3) === 1 ? { entry: 'hook', ui: { on: 1 }, defer: 'e0' } : {}),
      transition: (roll) => (roll(3) === 1 ? { after: 'hook', unless: 'guard', action: ['hook'] } : {}),
    });
    const property = fc.property(
      charts,
      rolled((roll) => roll),
      (chart, roll) => {
        const { flat, nested } = twinsOf(chart, roll);
        const expected = textOf(JSON.stringify(flat));
        expect(textOf(JSON.stringify(nested))).to.equal(expected);
        expect(textOf(stringify(nested))).to.equal(expected);
        expect(compileSpec(nested)).to.deep.equal(compileSpec(flat));
        expect([toMermaid(nested), toDot(nested)]).to.deep.equal([toMermaid(flat), toDot(flat)]);

        // A registry keeps an instance only for a spec with the same hash.
        const registry = new Registry({ engine: engineWith({ hook() {}, guard: () => true }) });
        expect(registry.ensureInstance('a', 'random', flat)).to.equal(registry.ensureInstance('a', 'random', nested));
      },
    );
    fc.assert(property, { seed: 16, numRuns: 100 });
  });

  it('are the same in the fixtures, with any line ends and in snake_case', () => {
    const text = String(fixture('nested-order.yaml'));
    for (const saved of [text, text.replaceAll('\n', '\r\n'), text.replace('modifiableStates', 'modifiable_states')]) {
      expect(textOf(saved)).to.equal(textOf(fixture('nested-order.flat.json')));
    }
    expect(loadSpec(text)).to.deep.equal(JSON.parse(String(fixture('nested-order.flat.json'))));
  });
});
