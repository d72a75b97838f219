import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { loadSpec } from 'stemflow';

const sample = (name) => readFileSync(join(__dirname, '../../fixtures/specs', name), 'utf8');
const ticket = JSON.parse(sample('ticket.json'));

describe('loadSpec', () => {
  const savings = {
    'as text': (text) => text,
    'as UTF-8': (text) => Buffer.from(text),
    'with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
    'as UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'as UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'as UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
    'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
    'in snake_case': (text) => text.replace('initialState', 'initial_state').replace('maxBackoff', 'max_backoff'),
  };
  for (const file of ['ticket.json', 'ticket.yaml']) {
    for (const [how, save] of Object.entries(savings)) {
      it(`reads ${file} ${how}`, () => expect(loadSpec(save(sample(file)))).to.deep.equal(ticket));
    }
  }

  it('keeps names as they were typed', () => {
    for (const name of ['no', '404', '007', 'true', '1.0', '1e3', 'in_review', '__proto__']) {
      const spec = loadSpec(`id: m\nprofile: fsm\ninitial_state: ${name}\nstates:\n  ${name}:`);
      expect([spec.initialState, ...Object.keys(spec.states)]).to.deep.equal([name, name]);
    }
  });

  it('merges keys, its own first, and keeps the spelling of merged names', () => {
    const { transitions } = loadSpec(`
      id: m
      profile: fsm
      initial_state: 7
      states: { 007: {}, 7: {}, 08: {} }
      transitions:
        a: &a { from: 007, to: 007 }
        b: { from: 08, <<: *a }
        c: { <<: [{ to: 08 }, *a] }`);
    expect(transitions.b).to.deep.equal({ from: '08', to: '007' });
    expect(transitions.c).to.deep.equal({ from: '007', to: '08' });
  });

  it('reads JSON with comments and trailing commas, and leaves strings and the keys of opts alone', () => {
    const { route } = loadSpec(`// a flow
      { /* it's "short" */ "id": "f", "profile": "flow", // note: this
        "route": ["stage", "s", { "opts": {
          // why
          "page_size": 1, "glob": "a\\"//b/*c*/", "<<": 2,
        } }],
      }`);
    expect(route).to.deep.equal(['stage', 's', { opts: { page_size: 1, glob: 'a"//b/*c*/', '<<': 2 } }]);
  });
});
