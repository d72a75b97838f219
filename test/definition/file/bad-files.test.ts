import { expect } from 'chai';
import { loadSpec } from 'stemflow';
import { definitionErrorOf } from '../../support/definition-problems';

const FLOW = 'id: f\nprofile: flow\n';
const jsonOpts = (opts) => `{ "id": "f", "profile": "flow",\n"route": ["stage", "s", { "opts": {\n${opts} } }] }`;
const bomb = (seed, grow) =>
  `[&a0 ${seed}, ${Array.from({ length: 60 }, (_, n) => `&a${n + 1} ${grow(`[*a${n}, *a${n}]`)}`).join(', ')}]`;
const problemsOf = (input, options?) => definitionErrorOf(() => loadSpec(input, options)).problems;

describe('loadSpec, given a bad file,', () => {
  const faults = [
    ['a tab as indentation', `${FLOW}route:\n\t- [stage, s]`, 'syntax_error', 4, 'Tabs'],
    ['a doubled key', `${FLOW}id: g`, 'syntax_error', 3, "'id' is given twice"],
    ['a doubled key in JSON', jsonOpts('"a": 1, "a": 2'), 'syntax_error', 3, "'a' is given twice"],
    ['a missing comma in JSON', jsonOpts('"a": "x" "b": 2'), 'syntax_error', 3, ''],
    ['a bare word in JSON', jsonOpts('"a": tru'), 'syntax_error', 3, 'tru'],
    ['a key with no value in JSON', jsonOpts('"a"'), 'syntax_error', 3, '"key": value'],
    ['a comment that never ends', jsonOpts('/* why "a": 1'), 'syntax_error', 3, ''],
    ['a // comment in YAML', `${FLOW}route: [stage, s, { opts: { // why\n  a: 1 } }]`, 'syntax_error', 3, '#'],
    ['a Markdown fence', `\`\`\`yaml\n${FLOW}`, 'syntax_error', 1, 'fence'],
    ['a no-break space', 'id:\u00A0f\nprofile: flow', 'syntax_error', 1, 'no-break'],
    ['a second document', `${FLOW}---\nid: g`, 'syntax_error', 3, 'one document'],
    ['a legacy code page', Buffer.from(`${FLOW}persona: café`, 'latin1'), 'syntax_error', 3, 'UTF-8'],
    ['UTF-16 that was read as UTF-8', Buffer.from(FLOW, 'utf16le').toString(), 'syntax_error', 1, 'bytes'],
    ['an alias with no anchor', `${FLOW}route: *r`, 'syntax_error', 3, 'no anchor'],
    ['an alias inside its anchor', `${FLOW}route: &r [*r]`, 'syntax_error', 3, 'its own anchor'],
    ['a merge of a scalar', `${FLOW}<<: 1`, 'syntax_error', 3, 'mapping'],
    ['an alias bomb', bomb('[x]', (list) => list), 'limit_exceeded', 1, 'aliases'],
    ['a bomb of empty lists', bomb('[]', (list) => list), 'limit_exceeded', 1, 'aliases'],
    ['a bomb of empty merges', bomb('{}', (list) => `{ <<: ${list} }`), 'limit_exceeded', 1, 'aliases'],
    ['deep nesting', `${FLOW}route: ${'['.repeat(2e4)}${']'.repeat(2e4)}`, 'limit_exceeded', 3, 'nestingLimit'],
    ['a misspelt key', `${FLOW}route: []\nverison: 2`, 'unknown_option', 4, "Did you mean 'version'?"],
    ['a file name', 'order.yaml', 'bad_spec', 1, 'not its name'],
    ['an empty file', '', 'bad_spec', 1, 'expected a spec'],
  ];
  for (const [what, input, code, line, words] of faults) {
    it(`refuses ${what}, with its line`, () => {
      const [first] = problemsOf(input);
      expect(first).to.include({ code, line });
      expect(first.message).to.include(words);
    });
  }

  it('lists every problem in the order of the lines, under the name of the source', () => {
    const text = `${FLOW}route:\n  - [stag, s]\n  - [switch, k, { a: [] }]\nversion: 0`;
    const error = definitionErrorOf(() => loadSpec(text, { source: 'f.yaml' }));
    expect(error.problems.map(({ line }) => line)).to.deep.equal([4, 5, 6]);
    expect(error.message).to.include('f.yaml, line 4, route[0]');
  });

  it('refuses a key that is given in both spellings', () => {
    const [first] = problemsOf('id: m\nprofile: fsm\nstates: { a: {} }\ninitialState: a\ninitial_state: a');
    expect(first).to.include({ code: 'bad_option', line: 5 });
  });

  it('refuses what is larger than sizeLimit', () => {
    expect(problemsOf(`${FLOW}route: []`, { sizeLimit: 10 })[0].message).to.include('sizeLimit');
    expect(problemsOf(Buffer.alloc(10_000_001, ' '))[0].code).to.equal('limit_exceeded');
  });

  it('refuses what is neither text nor bytes', () => {
    expect(() => loadSpec({})).to.throw('takes text or bytes');
  });
});
