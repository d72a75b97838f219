import { expect } from 'chai';
import { Project } from './project';
import { IMPORTS } from './samples';

const machine = (states: object, transitions: object = {}) => ({
  profile: 'fsm',
  initialState: Object.keys(states)[0],
  states,
  transitions,
});
const flow = (route: unknown[], routing?: object) => ({ profile: 'flow', route, routing });
const final = { type: 'final' };
const SAGA = { route: ['stage', 's', { compensate: 'undo' }], onDone: { to: 'z' } };
const REGIONS = {
  p: { type: 'parallel' },
  r1: { parent: 'p', initial: 'a1' },
  a1: { parent: 'r1' },
  a2: { parent: 'r1' },
  r2: { parent: 'p', initial: 'b1' },
  b1: { parent: 'r2' },
};

const CASES: Record<string, [spec: object, ...expected: string[]]> = {
  'an island of states, without what lies inside it': [
    machine(
      { a: {}, z: final, b: { initial: 'b1' }, b1: { parent: 'b' }, c: {} },
      { end: { from: 'a', to: 'z' }, x: { from: 'b', to: 'c' } },
    ),
    'unreachable_state states.b',
    'unreachable_state states.c',
  ],
  'a deferred event that its state takes, and one with a secret': [
    machine(
      { a: { defer: ['go', 'pay', 'end'] }, b: {}, z: final },
      { go: { from: 'a', to: 'b' }, pay: { from: 'b', secret: 'pin' }, end: { from: 'b', to: 'z' } },
    ),
    'unused_defer states.a.defer',
    'deferred_secret states.a.defer',
  ],
  'a state that only returns to itself': [
    machine({ a: {}, b: {} }, { go: { from: 'a', to: 'b' }, again: { from: 'b', to: 'b' } }),
    'no_way_out states.b',
  ],
  'a stuck child, whose parent is never done': [
    machine(
      {
        p: { initial: 'a', onDone: { to: 'z' } },
        a: { parent: 'p' },
        b: { parent: 'p' },
        f: { parent: 'p', ...final },
        z: final,
      },
      { go: { from: 'a', to: 'b' }, end: { from: 'a', to: 'f' } },
    ),
    'no_way_out states.b',
  ],
  'a stuck state in a region': [machine(REGIONS, { go: { from: 'a1', to: 'a2' } }), 'no_way_out states.a2'],
  'regions that another region leaves': [
    machine({ ...REGIONS, z: final }, { go: { from: 'a1', to: 'a2' }, quit: { from: 'b1', to: 'z' } }),
  ],
  'transitions from any state': [machine({ a: {}, b: {}, z: final }, { go: { to: 'b' }, quit: { to: 'z' } })],
  'timers, always and onDone': [
    machine({
      a: { timer: { delay: 1, to: 'b' } },
      b: { always: { to: 'p' } },
      p: { initial: 'f', onDone: { to: 'z' } },
      f: { parent: 'p', ...final },
      z: final,
    }),
  ],
  'a machine of one state': [machine({ a: {} }, { tick: {} })],
  'the default of a history state': [
    machine(
      {
        out: {},
        p: { initial: 'a' },
        a: { parent: 'p' },
        b: { parent: 'p' },
        h: { parent: 'p', type: 'deepHistory', initial: 'b' },
      },
      { fresh: { from: 'out', to: 'p' }, resume: { from: 'out', to: 'h' }, leave: { from: 'p', to: 'out' } },
    ),
  ],
  'a state that only shallow history enters': [
    machine(
      {
        out: {},
        p: { initial: 'a' },
        a: { parent: 'p' },
        b: { parent: 'p', initial: 'b1' },
        b1: { parent: 'b' },
        b2: { parent: 'b' },
        h: { parent: 'p', type: 'history' },
      },
      { deep: { from: 'a', to: 'b2' }, resume: { from: 'out', to: 'h' }, leave: { from: 'p', to: 'out' } },
    ),
  ],
  'a wizard with skipped steps and a state off its path': [
    {
      profile: 'stepwise',
      steps: ['a', 'b', 'c'],
      states: { a: { skipIf: 'x' }, b: { skipIf: 'x' }, c: {}, help: {} },
      transitions: { ask: { from: 'b', to: 'help' } },
    },
  ],
  'the first step after a done': [
    flow([
      ['done', 'out'],
      ['stage', 'a'],
      ['stage', 'b'],
    ]),
    'unreachable_step route[1]',
  ],
  'a done with a condition': [
    flow(
      [
        ['done', 'out'],
        ['stage', 'a'],
      ],
      { out: 'isOut' },
    ),
  ],
  'a goto past a done': [
    flow([
      ['goto', 'skip', { to: 'on', if: 'c' }],
      ['done', 'out'],
      ['goto_point', 'on'],
      ['stage', 'a'],
    ]),
  ],
  'a jump back into a closed stretch': [
    flow([
      ['goto', 'g', { to: 'two', if: 'c' }],
      ['done', 'd'],
      ['goto_point', 'one'],
      ['stage', 'a'],
      ['done', 'e'],
      ['goto_point', 'two'],
      ['goto', 'h', { to: 'one', if: 'c' }],
    ]),
  ],
  'a label that no goto names': [
    flow([
      ['dead_end', 'drop'],
      ['goto_point', 'on'],
      ['stage', 'a'],
    ]),
    'unreachable_step route[2]',
  ],
  'a switch whose branches all end': [
    flow(
      [
        ['switch', 's', { x: ['done', 'd'], y: ['dead_end', 'e'] }],
        ['stage', 'a'],
      ],
      { s: 's' },
    ),
    'unreachable_step route[1]',
  ],
  'a switch with a branch that rejoins': [
    flow(
      [
        ['switch', 's', { x: ['done', 'd'], y: [] }],
        ['stage', 'a'],
      ],
      { s: 's' },
    ),
  ],
  'a step after an included flow': [
    flow([
      ['from', 'other'],
      ['stage', 'a'],
    ]),
  ],
  'a wizard whose order rests on its keys': [
    { profile: 'stepwise', states: { a: {}, b: {} } },
    'implicit_order states',
  ],
  'a wizard with steps': [{ profile: 'stepwise', steps: ['a', 'b'], states: { a: {}, b: {} } }],
  'a wizard with numbers': [{ profile: 'stepwise', states: { a: { stepNumber: 1 }, b: { stepNumber: 2 } } }],
  'a wizard of one step': [{ profile: 'stepwise', states: { a: {} } }],
  'states that only the outcomes of an invocation lead to': [
    machine({ a: { invoke: { ...SAGA, onError: { to: 'y' } } }, y: final, z: final }),
  ],
  'a state whose invocation leads nowhere': [
    machine({ a: { always: { to: 'b' } }, b: { invoke: { route: ['stage', 's'], onDone: { action: 'keep' } } } }),
    'no_way_out states.b',
  ],
  'what is amiss in invoked routes, but not the resolver that only they use': [
    {
      ...machine({
        a: {
          invoke: [
            { route: ['tbd', 'later'] },
            {
              route: [
                ['switch', 's', { x: ['dead_end', 'd'] }],
                ['stage', 'never'],
              ],
            },
          ],
        },
      }),
      routing: { s: 's' },
    },
    'tbd states.a.invoke[0].route',
    'unreachable_step states.a.invoke[1].route[1]',
  ],
  'a compensation that neither a failure nor an event leads to': [
    machine({ start: {}, a: { invoke: SAGA }, z: final }, { go: { from: 'start', to: 'a' }, note: { action: 'keep' } }),
    'unused_compensation states.a.invoke',
  ],
  'a compensation with no onError, in a state that a timer leaves': [
    machine({ a: { invoke: SAGA, timer: { delay: 1, to: 'z' } }, z: final }),
  ],
  'a compensation with no onError, in a state that another region leaves': [
    machine(
      { ...REGIONS, a1: { parent: 'r1', invoke: SAGA }, z: final },
      { go: { from: 'b1', to: 'a2' }, quit: { from: 'p', to: 'z' } },
    ),
  ],
  'a tbd in a plug': [flow([['plug_with', 'p', [['tbd', 'later']]]]), 'tbd route[0][2][0]'],
  'a resolver that no route uses': [
    flow(
      [
        ['goto_point', 'l'],
        ['goto', 'g', { to: 'l', if: 'c' }],
      ],
      { c: 'c', spare: 's' },
    ),
    'unused_component routing.spare',
  ],
};

describe('the warnings of stemflow check', () => {
  let findings: { file: string; code: string; path: string }[];

  before(() => {
    const files = Object.fromEntries(
      Object.values(CASES).map(([spec], index) => [`${index}.json`, { id: 'x', ...spec }]),
    );
    findings = JSON.parse(new Project(files).stemflow(['check', '--json', ...Object.keys(files)]).stdout).findings;
  });

  Object.entries(CASES).forEach(([name, [, ...expected]], index) => {
    it(`${expected.length > 0 ? 'point out' : 'are silent about'} ${name}`, () => {
      const found = findings.filter(({ file }) => file === `${index}.json`);
      expect(found.map(({ code, path }) => `${code} ${path}`)).to.eql(expected);
    });
  });

  it('stand where a class lists or declares the member', () => {
    const project = new Project({
      'a.ts': `${IMPORTS}
        @Flow({ id: 'a', route: ['later', 'pick'] })
        export class A extends Workflow {
          @Tbd() later!: Tbd;
          @Switch({ x: ['out', 'never'], y: [] }) pick() { return 'x'; }
          @Done() out!: Done;
          @Stage() never() {}
          @Stage() spare() {}
        }`,
    });
    expect(project.findings('a.ts')).to.eql([
      `${project.placeOf('a.ts', "'later'")} tbd`,
      `${project.placeOf('a.ts', "'never'")} unreachable_step`,
      `${project.placeOf('a.ts', 'Stage() spare')} unused_component`,
    ]);
  });

  it("stand in a class's invocation, as its errors do", () => {
    const saga = `${IMPORTS}
      @Machine({ id: 'a', initial: 'a' })
      export class A extends Workflow {
        @State({ invoke: [{ route: ['book', 'later'], input: 'plan', onDone: { to: 'z' } }] }) a!: State;
        @State({ type: 'final' }) z!: State;
        @Stage({ compensate: 'undo' }) book() {}
        @Stage() undo() {}
        @Tbd() later!: Tbd;
        plan() {}
      }`;
    const project = new Project({ 'a.ts': saga, 'b.ts': saga.replace("to: 'z'", "to: ['z', 'a']") });
    expect(project.findings('a.ts b.ts')).to.eql([
      `${project.placeOf('a.ts', '{ route')} unused_compensation`,
      `${project.placeOf('a.ts', "'later'")} tbd`,
      `${project.placeOf('b.ts', 'to: [')} conflicting_targets`,
    ]);
  });

  it('are silent about components that serve as hooks, serve a subclass, or are inherited', () => {
    const project = new Project({
      'a.ts': `${IMPORTS}
        @Machine({ id: 'm', initial: 'a' })
        export class M extends Workflow {
          @State({ entry: 'load' }) a!: State;
          @Stage() load() {}
        }
        @Flow({ id: 'base', route: ['one'] })
        export class Base extends Workflow { @Stage() one() {} @Stage() two() {} }
        @Flow({ id: 'heir', route: ['two'] })
        export class Heir extends Base {}`,
    });
    expect(project.findings('a.ts')).to.eql([]);
  });
});
