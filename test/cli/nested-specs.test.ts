import { expect } from 'chai';
import { Project } from './project';

const CHART = `id: m
profile: fsm
initialState: a
states:
  a:
    initial: b
    on: { stop: z }
    states:
      b:
        route: [tbd, later]
        on:
          go: { to: z, if: isReady }
      lost: {}
  z: { type: final }
`;

const LITERAL = `export const spec = {
  id: 'n',
  profile: 'fsm',
  initialState: 'a',
  states: { a: { initial: 'b', on: { go: 'b' }, states: { b: {}, lost: {} } } },
};`;

describe('the command on a nested spec', () => {
  const project = new Project({
    'chart.yaml': CHART,
    'bad.yaml': CHART.replace('lost: {}', 'end: { type: final, on: { undo: b } }'),
    'literal.ts': LITERAL,
  });
  const findingsOf = (files) =>
    JSON.parse(project.stemflow(`check --json ${files}`).stdout).findings.map(
      ({ file, line, column, code, path }) => `${file}:${line}:${column} ${code} ${path}`,
    );

  it('puts errors and warnings where they were written', () => {
    expect(findingsOf('bad.yaml chart.yaml literal.ts')).to.include.members([
      `${project.placeOf('bad.yaml', 'undo')} bad_final states.a.states.end.on.undo`,
      `${project.placeOf('chart.yaml', 'route')} tbd states.a.states.b.route`,
      `${project.placeOf('chart.yaml', 'lost')} unreachable_state states.a.states.lost`,
      `${project.placeOf('literal.ts', 'lost')} unreachable_state states.a.states.lost`,
    ]);
  });

  it('puts a missing service where it was written', () => {
    expect(project.stemflow('run chart.yaml go').stderr).to.include(`${project.placeOf('chart.yaml', 'if:')}: error`);
  });
});
