import { expect } from 'chai';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toDot } from 'stemflow/diagram';
import { pick, randomChart } from '../support/random-chart';
import { buildRoute, routeShapes } from '../support/random-route';
import { sized } from '../support/size';
import { arrowsOf, layOut, parseSvg, readMermaid, readSvg, textsOf } from './read-back';
import { EXAMPLES } from './samples';

const RUNS = { seed: 6, numRuns: sized({ quick: 5, full: 40 }), endOnFailure: true };

async function expectSamePicture(workflow) {
  const [mermaid, svg] = [await readMermaid(workflow), await readSvg(workflow)];
  expect(svg.boxes).to.eql(mermaid.boxes);
  expect(svg.arrows.map(({ text }) => text)).to.have.members(mermaid.arrows.map(({ text }) => text));
  return mermaid;
}

describe('Mermaid and Graphviz', () => {
  for (const [name, workflow] of Object.entries(EXAMPLES)) {
    it(`show the same picture of the example ${name}, with no warning`, async () => {
      await expectSamePicture(workflow);
      expect((await layOut(toDot(workflow))).errors).to.eql([]);
    });
  }

  it('show each state of a random chart once, inside its parent', async () => {
    const charts = randomChart({
      state: (roll, names) => ({
        ...(roll(5) === 1 && { timer: { delay: 1000, to: pick(roll, names) } }),
        ...(roll(8) === 1 && { route: ['stage', 'work'] }),
      }),
    });
    const property = fc.asyncProperty(charts, async (spec) => {
      const { boxes, parents } = await expectSamePicture(spec);
      const idsOf = (name) => Object.keys(boxes).filter((id) => boxes[id].text.split('\n').includes(name));
      for (const [name, { parent }] of Object.entries<any>(spec.states)) {
        expect(idsOf(name).map((id) => parents[id])).to.eql([idsOf(parent)[0]]);
      }
    });
    await fc.assert(property, RUNS);
  });

  it('show each component of a random route once', async () => {
    const property = fc.asyncProperty(routeShapes, async (shape) => {
      const { route, routing } = buildRoute(shape, { memos: true });
      const titles = textsOf(await expectSamePicture({ id: 'random', profile: 'flow', route, routing }))
        .map((text) => text.split('\n')[0])
        .filter((title) => /_\d+$/.test(title));
      expect(titles).to.have.members([...new Set(JSON.stringify(route).match(/(?<=")[a-z_]+_\d+(?=")/g))]);
    });
    await fc.assert(property, RUNS);
  });
});

describe('docs/order.svg', () => {
  it('has the boxes and arrows that the code draws, wherever Graphviz puts them', async () => {
    const saved = parseSvg(readFileSync(join(__dirname, '../../docs/order.svg'), 'utf8'));
    const drawn = await readSvg(EXAMPLES.Order);
    const cure = 'Write toSvg(Order) to docs/order.svg again';
    expect(saved.boxes, cure).to.eql(drawn.boxes);
    expect(arrowsOf(saved), cure).to.have.members(arrowsOf(drawn));
  });
});
