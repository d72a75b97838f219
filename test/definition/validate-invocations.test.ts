import { expect } from 'chai';
import { componentsFor, hasRoutes, loadSpec, Machine, Stage, State, validate, Workflow } from 'stemflow';
import { definitionErrorOf, placesOf } from '../support/definition-problems';
import { trip } from '../support/trip';

const route = ['stage', 's'];
const undone = ['stage', 's', { compensate: 'undo' }];
const machine = (states) => ({ id: 'm', profile: 'fsm', initialState: 'a', states: { a: {}, b: {}, ...states } });
const invoking = (invoke) => machine({ a: { invoke } });

describe('validate, on invocations', () => {
  it('accepts a saga, and unguarded transitions of different outcomes and invocations', () => {
    const invoke = { route: undone, onDone: { to: 'b' }, onError: [{ to: 'b', if: 'g' }, { to: 'a' }] };
    expect([validate(trip()), validate(invoking([invoke, invoke]))]).to.eql([{ ok: true }, { ok: true }]);
  });

  const faults = [
    ['no route', invoking({}), 'missing_option at states.a.invoke.route'],
    ['an unknown target', invoking({ route, onError: { to: 'z' } }), 'unknown_state at states.a.invoke.onError.to'],
    ['a source', invoking({ route, onDone: { from: 'a' } }), 'unknown_option at states.a.invoke.onDone.from'],
    [
      'targets that cannot be active together',
      invoking({ route, onDone: { to: ['a', 'b'] } }),
      'conflicting_targets at states.a.invoke.onDone.to',
    ],
    [
      'a transition after an unguarded one',
      invoking([{ route }, { route, onError: [{ to: 'a' }, { to: 'b' }] }]),
      'unreachable_transition at states.a.invoke[1].onError[1]',
    ],
    [
      'a switch with no resolver',
      invoking({ route: [['switch', 's', { k: [] }]] }),
      'missing_routing at states.a.invoke.route[0]',
    ],
    [
      "a jump to another invocation's label",
      invoking([{ route: ['goto_point', 'p'] }, { route: ['goto', 'g', { to: 'p', if: 'c' }] }]),
      'unknown_label at states.a.invoke[1].route',
    ],
    ['an input that is no name', invoking({ route, input: 7 }), 'bad_option at states.a.invoke.input'],
    [
      'a final state that invokes',
      machine({ b: { type: 'final', invoke: { route } } }),
      'bad_final at states.b.invoke',
    ],
    [
      'a history state that invokes',
      machine({ a: { initial: 'b' }, b: { parent: 'a' }, h: { parent: 'a', type: 'history', invoke: { route } } }),
      'bad_history at states.h.invoke',
    ],
    [
      "a compensation deep in a state's own route",
      machine({ a: { route: [['plug_with', 'p', [undone]]] } }),
      'bad_option at states.a.route[0][2][0][2].compensate',
    ],
  ] as const;
  for (const [what, spec, expected] of faults) {
    it(`reports ${what}`, () => expect(placesOf(validate(spec) as any)).to.eql([expected]));
  }

  it("says in a class which state's route cannot compensate, and which methods are missing", () => {
    const { problems } = definitionErrorOf(() => {
      @Machine({ id: 'm', initial: 'a' })
      class Faulty extends Workflow {
        @State({ route: ['book'] }) a!: State;
        @State({ invoke: { route: ['book'], input: 'noInput' } } as any) b!: State;
        @Stage({ compensate: 'noUndo' } as any) book() {}
      }
      return Faulty.spec();
    });
    const text = problems.map(({ path, message }) => `${path}: ${message}`).join('\n');
    expect(text).to.match(/^members.book.compensate: .*does not work in the 'route' of 'a'.*'invoke'/m);
    expect(text).to.match(/^members.book.compensate: .*'noUndo'/m);
    expect(text).to.match(/^states.b.invoke.input: .*'noInput'/m);
  });

  it('finds the line of a transition whose key is in snake_case', () => {
    const text = `id: m
profile: fsm
initial_state: a
states:
  a:
    invoke:
      route: [stage, s]
      on_error:
        - { to: a }
        - { to: a }`;
    expect(definitionErrorOf(() => loadSpec(text)).problems.map(({ line }) => line)).to.eql([10]);
  });

  it('counts an invoked route among the routes of a spec', () => {
    expect(hasRoutes(trip() as any)).to.equal(true);
    expect(componentsFor(trip() as any).map(({ name }) => name)).to.eql(['flight', 'hotel']);
  });
});
