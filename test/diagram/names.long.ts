import { expect } from 'chai';
import { sized } from '../support/size';
import { readMermaid, readSvg } from './read-back';
import { player, tenPrimitives } from './samples';

const NAMES = [
  ...['"', "it's", '"] --> x["', '"]; x -> y [label="', '[a](b) {c} |d|', '<b>x</b>', '<br/>', '>]', ']]>', '-->'],
  ...['#', '#35;', '&amp;', '&#60;', 'a;b', 'style a:#fff;', '%% c', '%%{init: {"theme": "dark"}}%%', '@{ shape: x }'],
  ...['\\', '\\N \\G \\l \\n', '\\"', '`a`', '**a** _b_', '$$x$$', '$&', 'fa:fa-car', 'a:::b', 'ﬂ°°60¶ß', '注文 é 🙂'],
  ...['end', 'subgraph', 'graph', 'digraph', 'node', 'edge', 'class', 'click', 'direction LR', 'n0', '__proto__'],
];
const SPELT_OUT = { 'a\nend\r\nb': 'a\\nend\\r\\nb', '\0\t\u2028\ud800\uffff': '\\u0000\\t\\u2028\\ud800\\uffff' };
const ALL = [...NAMES.map((name) => [name, name]), ...Object.entries(SPELT_OUT)];
const CASES = sized({ quick: ALL.filter((_, index) => index % 7 === 0), full: ALL });

for (const [language, read] of Object.entries({ Mermaid: readMermaid, SVG: readSvg })) {
  describe(`names in ${language}`, () => {
    for (const [name, shown] of CASES) {
      it(`${JSON.stringify(name)} stays text, and adds no box or arrow`, async () => {
        for (const sample of [player, tenPrimitives]) {
          const tame = await read(sample((plain) => `QQ${plain}QQ`));
          const expected = JSON.stringify(tame).replaceAll('QQ', () => JSON.stringify(shown).slice(1, -1));
          expect(await read(sample((plain) => name + plain + name))).to.eql(JSON.parse(expected));
        }
        const states = { [name]: {} };
        const transitions = { [name]: { from: name, to: name } };
        const { boxes, arrows } = await read({ id: name, profile: 'fsm', initialState: name, states, transitions });
        expect(Object.keys(boxes)).to.eql(['n0', 'n1']);
        expect(boxes.n1.text).to.equal(shown);
        expect(arrows.map(({ text }) => text)).to.eql(['', shown]);
      });
    }
  });
}
