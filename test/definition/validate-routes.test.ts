import { expect } from 'chai';
import fc from 'fast-check';
import { Engine, validate } from 'stemflow';
import { container } from 'tsyringe';
import { definitionErrorOf, placesOf } from '../support/definition-problems';

const flow = (route, id = 'f') => ({ id, profile: 'flow', route });

describe('validate, on routes,', () => {
  it('lists every fault at once, with its path', () => {
    let deep = ['stage', 's'];
    for (let level = 0; level < 101; level++) deep = ['plug_with', 'p', deep];
    const verdict = validate(
      flow([
        ['switch', 'k', { a: [['stage']] }],
        ['stage', 's', { cuont: 2 }],
        ['goto', 'g', { to: 'nowhere', if: 'c' }],
        ['goto_point', 'top'],
        ['goto_point', 'top'],
        ['plug_with', 'p', [['goto', 'g', { to: 'top', if: 'c' }]]],
        ['from', 'f'],
        deep,
      ]),
    );
    expect(placesOf(verdict)).to.have.members([
      'missing_routing at route[0]',
      'bad_primitive at route[0][2].a[0]',
      'unknown_option at route[1][2].cuont',
      'unknown_label at route[2]',
      'duplicate_label at route[4]',
      'goto_across_plug at route[5][2][0]',
      'route_cycle at route[6]',
      `limit_exceeded at route[7]${'[2]'.repeat(101)}`,
    ]);
  });

  it('refuses, and does not throw on, values that are cyclic or cannot be read', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const throwing = (thrown) => ({
      get opts() {
        throw thrown;
      },
    });
    const cyclic = {};
    cyclic.opts = cyclic;
    for (const value of [proxy, cyclic, throwing(new Error('no')), throwing(proxy), throwing(undefined)]) {
      for (const spec of [value, flow(value), flow(['stage', 's', value])]) expect(validate(spec).ok).to.equal(false);
    }
    expect(validate(flow([]), null).ok).to.equal(true);
  });

  it('can read any value in the place of options', () => {
    const anything = fc.anything({ withBigInt: true, withMap: true, withNullPrototype: true, withSparseArray: true });
    const types = fc.constantFrom('stage', 'switch', 'composer', 'goto', 'done', 'from', 'plug_with');
    const property = fc.property(types, anything, (type, value) => {
      const { problems = [] } = validate(flow([type, 'x', value]));
      expect(problems.map(({ code }) => code)).not.to.include('bad_spec');
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});

describe('flows that include each other', () => {
  const flows = { a: flow(['from', 'b'], 'a'), b: flow(['from', 'a'], 'b') };

  it('are found by validate when it is given them', () => {
    expect(placesOf(validate(flows.a, { flows }))).to.deep.equal(['route_cycle at route']);
  });

  it('are found when they are linked', () => {
    const services = container.createChildContainer().registerInstance('a', flows.a).registerInstance('b', flows.b);
    const error = definitionErrorOf(() => new Engine({ container: services, freeze: true }).flow(flows.a));
    expect(placesOf(error)).to.deep.equal(['route_cycle at route']);
    expect(error.message).to.include("'a' → 'b' → 'a'");
  });
});
