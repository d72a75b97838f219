import { expect } from 'chai';
import { hasRoutes, loadSpec, Machine, State, validate, Workflow } from 'stemflow';
import { definitionErrorOf, placesOf } from '../../support/definition-problems';
import { engineWith } from '../../support/flow-rig';

const machine = (states, rest = {}) => ({ id: 'm', profile: 'fsm', initialState: 'a', states, ...rest });
const inA = (b, rest = {}) => machine({ a: { initial: 'b', states: { b } }, z: {} }, rest);
const HEAD = 'id: m\nprofile: fsm\ninitialState: a\n';

function drive(spec, events, code = {}) {
  const engine = engineWith(code).sync;
  let { runtime } = engine.init(spec);
  return events.map((event) => {
    const result = engine.handleEvent(runtime, event);
    runtime = result.runtime;
    return result.error?.code ?? runtime.currentState;
  });
}

describe("a state's `on`", () => {
  it("says where an event's payload and secret belong", () => {
    const { problems } = validate(inA({ on: { go: { to: 'z', payload: 'Pay', secret: 'pin' } } }));
    expect(problems.map(({ keys }) => keys.at(-1))).to.eql(['payload', 'secret']);
    for (const { message } of problems) expect(message).to.include("the top-level 'transitions'");
  });

  it('answers a path to a state with the name of that state, and not of its parent', () => {
    for (const path of ['a.b', '#m.a.b', '.b', 'a/b']) {
      const { problems } = validate(inA({ on: { go: path } }));
      expect(problems.map(({ message }) => message)).to.eql([`no state '${path}'. Did you mean 'b'?`]);
    }
  });

  it("tries the state's list, then its parent's, then the top-level transitions", () => {
    const spec = machine(
      {
        a: {
          initial: 'b',
          on: { go: { to: 'outer', if: 'third' } },
          states: {
            b: {
              on: {
                go: [
                  { to: 'one', if: 'first' },
                  { to: 'two', if: 'second' },
                ],
              },
            },
          },
        },
        ...{ one: {}, two: {}, outer: {}, any: {} },
      },
      { transitions: { go: { to: 'any' } } },
    );
    const ends = [0, 1, 2, 3].flatMap((from) =>
      drive(spec, ['go'], { first: () => from < 1, second: () => from < 2, third: () => from < 3 }),
    );
    expect(ends).to.deep.equal(['one', 'two', 'outer', 'any']);
  });

  it('gets the guards and hooks of a top-level entry, which allows the event nowhere else', () => {
    const calls = [];
    const code = Object.fromEntries(['may', 'outer', 'inner'].map((name) => [name, () => calls.push(name)]));
    const spec = inA(
      { on: { go: { to: 'z', before: 'inner' } } },
      { transitions: { go: { if: 'may', before: 'outer' } } },
    );
    expect(drive(spec, ['go', 'go'], code)).to.deep.equal(['z', 'not_allowed']);
    expect(calls).to.deep.equal(['may', 'outer', 'inner']);
  });

  it('is not held up by the guard of a top-level transition', () => {
    const spec = inA({ on: { go: 'z' } }, { transitions: { go: { from: 'z', to: 'a', if: 'never' } } });
    expect(drive(spec, ['go', 'go'], { never: () => false })).to.deep.equal(['z', 'guard_rejected']);
  });

  it("comes before a wizard's own next, and leaves the other steps theirs", () => {
    const states = { a: { on: { next: { to: 'c', if: 'skips' } } }, b: {}, c: {} };
    const spec = { id: 'w', profile: 'stepwise', states };
    expect(drive(spec, ['next'], { skips: () => true })).to.deep.equal(['c']);
    expect(drive(spec, ['next', 'next'], { skips: () => false })).to.deep.equal(['b', 'c']);
  });

  for (const directive of ['', '%YAML 1.1\n---\n']) {
    it(`keeps on, off and 007 as names ${directive ? 'under' : 'without'} a YAML 1.1 directive`, () => {
      const states =
        'states:\n  a:\n    initial: on\n    states:\n      on: { on: { off: off } }\n      off: { on: { on: 007 } }\n  007:';
      expect(loadSpec(directive + HEAD + states).transitions).to.deep.equal({
        off: { from: 'on', to: 'off' },
        on: { from: 'off', to: '007' },
      });
    });
  }

  it('takes __proto__ as a name like any other', () => {
    const spec = loadSpec(
      `${HEAD}states: { a: { initial: __proto__, states: { __proto__: { on: { __proto__: z } } } }, z: }`,
    );
    expect(drive(spec, ['__proto__'])).to.deep.equal(['z']);
  });

  it('can be shared by an alias', () => {
    const { transitions } = loadSpec(`${HEAD}states: { a: { on: &all { go: z } }, b: { on: { <<: *all } }, z: }`);
    expect(transitions.go.transitions.map(({ from }) => from)).to.deep.equal(['a', 'b']);
  });
});

describe('modifiableStates', () => {
  const modifiableIn = (modifiableStates) => {
    const engine = engineWith({});
    const { runtime } = engine.sync.init(inA({ on: { go: 'z' } }, { modifiableStates }));
    return [runtime, engine.sync.handleEvent(runtime, 'go').runtime].map((each) => engine.getState(each).modifiable);
  };

  it('makes only the listed states modifiable, with those inside them', () => {
    expect([['b'], ['a'], ['z'], []].map(modifiableIn)).to.deep.equal([
      [true, false],
      [true, false],
      [false, true],
      [false, false],
    ]);
  });
});

describe('a problem in a nested spec', () => {
  const B = 'states.a.states.b';
  const cases = {
    [`unknown_state at ${B}.on.go`]: inA({ on: { go: 'nowhere' } }),
    [`unknown_state at ${B}.on.go[1].to`]: inA({ on: { go: [{ if: 'x' }, { to: 'nowhere' }] } }),
    [`unknown_option at ${B}.on.go.from`]: inA({ on: { go: { from: 'z' } } }),
    [`bad_option at ${B}.on.go`]: inA({ on: { go: [] } }),
    [`bad_option at ${B}.on`]: inA({ on: 'go' }),
    [`bad_option at ${B}.states`]: inA({ states: ['c'] }),
    [`unreachable_transition at ${B}.on.go[1]`]: inA({ on: { go: ['a', 'z'] } }),
    [`conflicting_targets at ${B}.on.go.to`]: inA({ on: { go: { to: ['a', 'z'] } } }),
    [`bad_final at ${B}.on.go`]: inA({ type: 'final', on: { go: 'z' } }),
    [`missing_initial at ${B}`]: inA({ states: { c: {} } }),
    [`bad_initial at ${B}.initial`]: inA({ initial: 'z', states: { c: {} } }),
    [`missing_routing at ${B}.route`]: inA({ route: ['switch', 's', { x: [] }] }),
    [`bad_option at ${B}.parent`]: inA({ parent: 'z' }),
    [`bad_option at ${B}.states.b`]: inA({ initial: 'b', states: { b: { on: { go: 'z' } } } }),
    [`bad_option at ${B}.modifiable`]: inA({ modifiable: true }, { modifiableStates: ['z'] }),
    'unknown_state at modifiableStates[1]': inA({}, { modifiableStates: ['a', 'nowhere'] }),
    'bad_history at modifiableStates[0]': machine(
      { a: { initial: 'b', states: { b: {}, h: { type: 'history' } } } },
      { modifiableStates: ['h'] },
    ),
    'unreachable_transition at transitions.go': inA({ on: { go: 'z' } }, { transitions: { go: { from: 'b' } } }),
    'unreachable_transition at transitions.go.transitions[1]': inA(
      { on: { go: 'z' } },
      { transitions: { go: { transitions: [{ from: 'z' }, { from: 'b' }] } } },
    ),
    'unknown_state at transitions.go.transitions[0].to': inA(
      { on: { go: 'z' } },
      { transitions: { go: { transitions: [{ to: 'nowhere' }] } } },
    ),
    'bad_option at transitions.go.action': inA({ on: { go: 'z' } }, { transitions: { go: { action: 'x' } } }),
    'unknown_option at states.a.states': { id: 'w', profile: 'stepwise', states: { a: { states: {} } } },
  };
  for (const [place, spec] of Object.entries(cases)) {
    it(`is only ${place}`, () => expect(placesOf(validate(spec) as any)).to.deep.equal([place]));
  }

  it('names both places of a doubled name, the state that a route is in, and the true parent', () => {
    const spec = machine({ a: { initial: 'b', states: { b: { parent: 'z', route: ['child', 'c'] } } }, b: {}, z: {} });
    expect(
      validate(spec)
        .problems.map(({ message }) => message)
        .join('\n'),
    )
      .to.include("the name 'b' is taken by states.a.states.b")
      .and.include("the 'route' of 'b'")
      .and.include("written inside 'a'");
  });

  it('has the line and column of what was written', () => {
    const text = `${HEAD}states:\n  a:\n    initial: b\n    states:\n      b:\n        on:\n          go: [a, b]`;
    expect(definitionErrorOf(() => loadSpec(text)).problems[0]).to.include({ line: 10, column: 19 });
  });

  it('is at the written place when a service is missing, even after loadSpec', () => {
    const spec = inA({ entry: 'x', on: { go: { if: 'y' } } }, { transitions: { go: { payload: 'p' } } });
    for (const definition of [spec, loadSpec(JSON.stringify(spec))]) {
      expect(definitionErrorOf(() => engineWith({}).link(definition)).problems.map(({ path }) => path)).to.have.members(
        [`${B}.entry`, `${B}.on.go.if`, 'transitions.go.payload'],
      );
    }
  });
});

describe('the limits on a nested spec', () => {
  const chain = (levels, level = 1) =>
    level === levels ? {} : { initial: `s${level}`, states: { [`s${level}`]: chain(levels, level + 1) } };
  const messagesOf = (spec, options?) =>
    validate(spec, options).problems.map(({ code, message }) => `${code} ${message}`);

  it('allow 100 levels and refuse 101, as for a flat spec', () => {
    expect(Object.keys(loadSpec(JSON.stringify(machine({ a: chain(100) }))).states)).to.have.length(100);
    const { problems } = definitionErrorOf(() => loadSpec(JSON.stringify(machine({ a: chain(101) }))));
    expect(problems.map(({ code, keys }) => [code, keys.at(-2)])).to.deep.equal([['limit_exceeded', 's99']]);
  });

  it('count nesting and parent together', () => {
    const spec = machine({ a: { initial: 'b' }, b: { parent: 'a', initial: 'c', states: { c: {} } } });
    expect(placesOf(validate(spec, { nestingLimit: 2 }) as any)).to.deep.equal(['limit_exceeded at states.b.states.c']);
  });

  it('refuse a state that contains itself', () => {
    const a = { states: {} };
    a.states = { left: a, right: a };
    expect(messagesOf(machine({ a })).join()).to.match(/^limit_exceeded contains itself/);
    expect(hasRoutes(machine({ a }) as any)).to.equal(false);
  });

  it('refuse a spec that is too large only once it is flat', () => {
    const states = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`s${index}`, {}]));
    const spec = machine({ a: {}, ['x'.repeat(1_000_000)]: { initial: 's0', states } });
    expect(messagesOf(spec)).to.deep.equal(['limit_exceeded larger than 10000000 bytes (sizeLimit).']);
  });

  it('refuse states that aliases multiply', () => {
    const levels = Array.from({ length: 30 }, (_, n) => `  s${n + 1}: &s${n + 1} { states: { l: *s${n}, r: *s${n} } }`);
    const { message } = definitionErrorOf(() => loadSpec(`${HEAD}states:\n  a: &s0 {}\n${levels.join('\n')}`));
    expect(message).to.include('aliases expand to more than');
  });
});

describe('nesting elsewhere', () => {
  it('is seen by hasRoutes', () => {
    expect([inA({}), inA({ invoke: { route: ['tbd', 'x'] } })].map(hasRoutes as any)).to.deep.equal([false, true]);
  });

  it("is refused in a class, whose states are members, with a pointer to 'parent'", () => {
    const { message } = definitionErrorOf(() => {
      @Machine({ id: 'm', initial: 'a' })
      class Nested extends Workflow {
        @State({ states: { b: {} }, on: { go: 'a' } }) a;
      }
      return Nested;
    });
    expect(message).to.include("no option 'states'. Did you mean 'parent'?").and.include("no option 'on'");
  });
});

describe("an event in a state's on", () => {
  const problemsOf = (on, transitions = {}) =>
    validate({
      id: 'order',
      profile: 'fsm',
      initialState: 'open',
      states: { open: { on }, paid: {} },
      transitions,
    }).problems?.map(({ path, message }) => `${path}: ${message}`) ?? [];

  it('does not lose its guard to a misspelt entry', () => {
    expect(problemsOf({ pay: 'paid' }, { pya: { if: 'isAuthorised' } })).to.eql([
      "transitions.pya: no state has 'pya' in its 'on'. Did you mean 'pay'? If it is an event of its own, give it 'from'.",
    ]);
    for (const other of [{ if: 'isPolite', from: 'open' }, { action: 'note' }])
      expect(problemsOf({ pay: 'paid' }, { say: other })).to.eql([]);
  });

  it('is no wildcard', () => {
    expect(problemsOf({ '*': 'paid' }).join()).to.include('there is no wildcard for events');
  });
});
