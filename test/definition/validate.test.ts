import { expect } from 'chai';
import fc from 'fast-check';
import { compileSpec, validate } from 'stemflow';
import { placesOf } from '../support/definition-problems';
import { Parcel } from '../support/parcel-machine';
import { sized } from '../support/size';

const machine = (rest = {}) => ({ id: 'm', profile: 'fsm', initialState: 'a', states: { a: {}, b: {} }, ...rest });
const withRoute = (...route) => machine({ states: { a: { route } } });
const withEvent = (go) => machine({ transitions: { go } });

function pathsIn(value, path = []) {
  if (typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, item]) => [[...path, key], ...pathsIn(item, [...path, key])]);
}

describe('validate', () => {
  it('says ok, and no more, of a sound spec', () => {
    expect(validate(machine())).to.deep.equal({ ok: true });
  });

  const faults = [
    ['what is no object', null, 'bad_spec at '],
    ['a missing id', machine({ id: undefined }), 'missing_option at id'],
    ['an unknown profile', machine({ profile: 'fms' }), 'bad_option at profile'],
    ['an unknown option', machine({ state: {} }), 'unknown_option at state'],
    [
      'a state that only Object.prototype has',
      machine({ initialState: 'constructor' }),
      'unknown_state at initialState',
    ],
    ['an unknown target', withEvent({ to: 'z' }), 'unknown_state at transitions.go.to'],
    ['a function in place of a name', withEvent({ if: () => true }), 'bad_option at transitions.go.if'],
    ['an inline target beside a list', withEvent({ to: 'a', transitions: [{}] }), 'bad_option at transitions.go.to'],
    [
      'a transition after an unguarded one',
      withEvent({ transitions: [{ from: 'a' }, { from: 'a', to: 'b' }] }),
      'unreachable_transition at transitions.go.transitions[1]',
    ],
    [
      'a breakpoint on no event',
      machine({ breakpoints: [{ on: 'event', value: 'z' }] }),
      'unknown_event at breakpoints[0].value',
    ],
    ['an unknown primitive', withRoute(['stag', 's']), 'bad_primitive at states.a.route[0]'],
    ['a primitive with no name', withRoute(['stage']), 'bad_primitive at states.a.route[0]'],
    ['a switch with no resolver', withRoute(['switch', 's', { k: [] }]), 'missing_routing at states.a.route[0]'],
    [
      'a goto with no resolver',
      withRoute(['goto_point', 'p'], ['goto', 'g', { to: 'p' }]),
      'missing_routing at states.a.route[1]',
    ],
    ['a goto to no label', withRoute(['goto', 'g', { to: 'p', if: 'may' }]), 'unknown_label at states.a.route[0]'],
    ['a label used twice', withRoute(['goto_point', 'p'], ['goto_point', 'p']), 'duplicate_label at states.a.route[1]'],
    [
      'opts that JSON cannot hold',
      withRoute(['stage', 's', { opts: { at: new Date(0) } }]),
      'bad_option at states.a.route[0][2].opts.at',
    ],
    [
      'a getter that throws',
      {
        get profile() {
          throw new Error('no');
        },
      },
      'bad_spec at ',
    ],
  ];
  for (const [what, spec, place] of faults) {
    it(`reports ${what}`, () => {
      expect(placesOf(validate(spec))).to.deep.equal([place]);
    });
  }

  it('lists all problems at once, each with a code, a path and a message', () => {
    const { ok, problems } = validate(machine({ version: 0, initialState: 'payd', states: { paid: {} } }));
    expect(ok).to.equal(false);
    expect(problems.map(({ code, path, message }) => [code, path, message])).to.deep.equal([
      ['bad_option', 'version', 'expected a whole number of 1 or more, got 0.'],
      ['unknown_state', 'initialState', "no state 'payd'. Did you mean 'paid'?"],
    ]);
  });

  it('reports a route that contains itself', () => {
    const route = [];
    route.push(['switch', 's', { k: route }]);
    const spec = machine({ states: { a: { route } }, routing: { s: 's' } });
    expect(placesOf(validate(spec))).to.deep.equal(['route_cycle at states.a.route[0][2].k']);
  });

  it('names the limit that a spec exceeds', () => {
    let route = [];
    for (let depth = 0; depth < 5000; depth++) route = ['switch', 's', { k: route }];
    expect(validate(machine({ states: { a: { route } }, routing: { s: 's' } })).problems[0].message).to.include(
      'nestingLimit',
    );
    expect(validate(machine(), { sizeLimit: 20 }).problems[0].message).to.include('sizeLimit');
  });

  it('judges a spec with any one part replaced, and passes only what compiles to plain data', () => {
    const mutations = fc.property(
      fc.constantFrom(...pathsIn(Parcel.spec())),
      fc.anything({ maxDepth: 2, withMap: true, withBigInt: true }),
      (path, value) => {
        const spec = Parcel.spec();
        path.slice(0, -1).reduce((inner, key) => inner[key], spec)[path.at(-1)] = value;
        const verdict = validate(spec);
        if (verdict.ok) {
          const ir = compileSpec(spec);
          expect(JSON.parse(JSON.stringify(ir))).to.deep.equal(ir);
        } else for (const { message } of verdict.problems) expect(message).not.to.include('cannot be read');
      },
    );
    fc.assert(mutations, { seed: 2, numRuns: sized({ quick: 500, full: 2000 }) });
  });
});
