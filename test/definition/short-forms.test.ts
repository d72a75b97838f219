import { expect } from 'chai';
import { engineRouting, loadSpec, validate } from 'stemflow';
import { definitionErrorOf, placesOf } from '../support/definition-problems';
import { flowOf } from '../support/flow-rig';

describe('[token, method] as a resolver', () => {
  it('calls the methods of one instance, for a switch, a goto and a done', () => {
    class Rules {
      seen = [];
      kind(n) {
        return this.seen.push(n) > 1 ? 'later' : 'first';
      }
      isEarly() {
        return this.seen.length < 3;
      }
      isEnough(n) {
        return n > 0;
      }
    }
    const route = [
      ['goto_point', 'top'],
      ['switch', 'kind', { first: [], later: ['stage', 'double'] }],
      ['goto', 'again', { to: 'top' }],
      ['done', 'enough'],
      ['dead_end', 'drop'],
    ];
    const routing = { kind: ['rules', 'kind'], again: ['rules', 'isEarly'], enough: ['rules', 'isEnough'] };
    const { syncFlow, spec } = flowOf(route, { rules: Rules, double: (n) => 2 * n }, { routing, jumpLimit: 9 });
    expect([syncFlow.call(1), syncFlow.call(-1)]).to.deep.equal([4, undefined]);
    expect(engineRouting(spec as any).kind).to.equal('rules#kind');
  });

  it('says whether the token or the method is missing', () => {
    const routing = { a: ['absent', 'pick'], b: ['rules', 'pick'] };
    const error = definitionErrorOf(() => flowOf([], { rules: {} }, { routing }));
    expect(placesOf(error)).to.deep.equal(['missing_service at routing.a', 'missing_service at routing.b']);
    expect(error.message).to.include("the token 'absent'").and.include("'rules' has no method 'pick'");
  });

  it('leaves a token with # in its name as it is', () => {
    const code = { 'a#b': () => 'whole', a: { b: () => 'method' } };
    expect(flowOf(['stage', 'a#b'], code).syncFlow.call(1)).to.equal('whole');
  });

  it('refuses any other list, once', () => {
    const lists = [[], ['a'], ['a', 'b', 'c'], ['a', '#b'], ['a', 1], [1, 'a']];
    const places = lists.map((a) => placesOf(validate({ id: 'f', profile: 'flow', route: [], routing: { a } }) as any));
    expect(places.flat()).to.deep.equal(
      ['', '', '', '', '[1]', '[0]'].map((index) => `bad_option at routing.a${index}`),
    );
  });
});

describe('a composer with no options', () => {
  it('is the same as one with empty options', () => {
    expect(loadSpec('id: f\nprofile: flow\nroute: [composer, split]').route).to.deep.equal(['composer', 'split', {}]);
  });
});
