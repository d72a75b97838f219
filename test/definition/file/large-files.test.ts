import { expect } from 'chai';
import fc from 'fast-check';
import { loadSpec } from 'stemflow';
import { stringify } from 'yaml';
import { definitionErrorOf } from '../../support/definition-problems';
import { sized } from '../../support/size';

// A large file has a parser of its own. Each test reads a text as it is and grown large, and expects the same.
const LONG_TEXT = `"${'a'.repeat(4_100_000)}"`;
const yamlOf = (body, persona) => `---\npersona: ${persona}\nid: m\nprofile: fsm\n${body}`;
const jsonOf = (body, persona) => `{ "persona": ${persona},\n"id": "m", "profile": "fsm",\n${body} }`;
const withUi = (ui) => `initialState: a\nstates:\n  a:\n    ui: ${ui}`;

function outcomeOf(text) {
  try {
    return { spec: { ...loadSpec(text), persona: undefined } };
  } catch (error) {
    return { problems: error.problems };
  }
}

function readAlike(fileOf, body) {
  const small = outcomeOf(fileOf(body, '"a"'));
  expect(outcomeOf(fileOf(body, LONG_TEXT))).to.deep.equal(small);
  return small;
}

describe('a large spec file', () => {
  it('is read as a small one is, in YAML', () => {
    const body = [
      'initial_state: 007 # a comment',
      'states:',
      '  007: &base',
      '    entry:',
      "    - 'it''s'",
      '    - 1.0',
      '    ui:',
      '      block: |\n        one\n\n         two',
      '      folded: >-\n        one\n        two',
      '      plain: one\n        two',
      '      "quoted": "one\\e\n        two"',
      '      lists: [a: 1, ~, -0, 0x1F, [], { __proto__: , b: http://x/#y },\n      ]',
      '      compact:\n        - - a\n          -\n        - b: 1\n          c: 2',
      '  other: { exit: 08, <<: [*base], ui: 1 }',
      '...',
    ];
    expect(readAlike(yamlOf, body.join('\n')).spec.states.other.entry).to.deep.equal(["it's", '1.0']);
  });

  it('is read as a small one is, in JSON', () => {
    const body =
      '"initial_state": 1.0, // why\n\t"states": { "1.0": { "ui": ["\\"/*", 1e3, null, { "<<": true },] } },';
    expect(readAlike(jsonOf, body).spec.initialState).to.equal('1.0');
  });

  it('has the same problems at the same places', () => {
    const body =
      'initial_state: b\nstates:\n  a: &a\n    before_entry:\n    - x\n    -\n    - [y]\n  c: { <<: *a, tpye: 1 }';
    expect(readAlike(yamlOf, body).problems.map(({ line }) => line)).to.deep.equal([5, 10, 10, 11, 11, 12]);
  });

  const faults = {
    'a doubled key': [yamlOf, withUi('{ a: 1, a: 2 }')],
    'an alias with no anchor': [yamlOf, withUi('*a')],
    'a merge of a scalar': [yamlOf, withUi('{ <<: 1 }')],
    'a line that is indented too far': [yamlOf, `${withUi('[]')}\n     b: 1`],
    'a second document': [yamlOf, `${withUi('1')}\n---\nid: n`],
    'a missing comma': [jsonOf, '"states": { "a": {}, "b": {}, "c": {}\n"d": {} }'],
    'a bare word': [jsonOf, '"version": tru'],
  };
  for (const [what, [fileOf, body]] of Object.entries<any>(faults)) {
    it(`is refused as a small one is for ${what}`, () => {
      expect(readAlike(fileOf, body).problems.map(({ code }) => code)).to.deep.equal(['syntax_error']);
    });
  }

  it('is refused for a tag, with its line, unless sizeLimit is raised', () => {
    const text = yamlOf(withUi('!!str 1'), LONG_TEXT);
    const [first] = definitionErrorOf(() => loadSpec(text)).problems;
    expect(first)
      .to.include({ code: 'limit_exceeded', line: 8 })
      .and.have.property('message')
      .that.includes('sizeLimit');
    expect(loadSpec(text, { sizeLimit: 20_000_000 }).states.a.ui).to.equal('1');
  });

  it('holds random data as a small one does, in each style of YAML', () => {
    const ui = fc.sample(fc.jsonValue({ maxDepth: 3 }), { seed: 1, numRuns: sized({ quick: 50, full: 3000 }) });
    for (const collectionStyle of ['block', 'flow'] as const) {
      const text = `\n${stringify(ui, { lineWidth: 30, collectionStyle })}`.replaceAll('\n', '\n      ');
      expect(readAlike(yamlOf, withUi(text)).spec.states.a.ui).to.have.lengthOf(ui.length);
    }
  });
});
