import { expect } from 'chai';
import { toSvg } from 'stemflow/diagram';
import { EXAMPLES, player, tenPrimitives } from '../diagram/samples';
import { launchChromium } from './chromium';

/** Arial's widths, and those of the widest common fallback. */
const FONTS = ['Liberation Sans', 'DejaVu Sans'];

const SPELLINGS = {
  short: (plain) => plain,
  long: (plain) => `${plain}AwaitingTheWarehouseManagersSecondWrittenApprovalOfTheShipment`,
  Cyrillic: (plain) => `${plain} ожидание подтверждения от менеджера`,
  Japanese: (plain) => `${plain}倉庫責任者による出荷の二回目の承認を待っています`,
};

/** Runs in the page. Names each label that is not 3 points clear of its own border, of other boxes and of the image's edge. */
function faultsOfLabels(): string[] {
  const CLEARANCE = 3;
  const shapesOf = (owner) => [...owner.querySelectorAll('path, polygon, ellipse')];
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const nodes = [...document.querySelectorAll('g.node')];
  const image = document.querySelector('g.graph > polygon');

  return [...document.querySelectorAll('text')].flatMap((text) => {
    const owner = text.parentElement;
    const isEdge = owner.classList.contains('edge');
    const { x, y, width, height } = text.getBBox();
    // An edge's label has its clearance in it, as spaces. The lines of two labels may share the blank above their letters.
    const margin = isEdge ? 0 : CLEARANCE;
    const room = { x: x - margin, y: y + height / 4, width: width + 2 * margin, height: height / 2 };
    const corners = [room.x, room.x + room.width].flatMap((x) =>
      [y - 1, y + height + 1].map((y) => new DOMPoint(x, y)),
    );
    const border = isEdge ? image : shapesOf(owner)[0];
    const others = [...nodes, ...document.querySelectorAll('text')].filter((each) => !owner.contains(each));
    const outline = border.getBBox();
    const offCentre = Math.abs(x + width / 2 - (outline.x + outline.width / 2));
    return [
      !corners.every((corner) => border.isPointInFill(corner)) && 'touches its border',
      others.some((each) => overlap(room, each.getBBox())) && 'touches another',
      owner.classList.contains('node') && offCentre > 2.5 && 'is off centre',
    ].flatMap((fault) => (fault ? [`${text.textContent} ${fault}`] : []));
  });
}

describe('the labels of an SVG diagram', () => {
  let browser, page;

  before(async () => (page = await (browser = await launchChromium()).newPage()));
  after(() => browser?.close());

  async function expectClear(workflow, font: string) {
    await page.setContent(`<style>text { font-family: '${font}' }</style>${await toSvg(workflow)}`);
    expect(await page.locator('text').count()).to.be.above(0);
    expect(await page.evaluate(faultsOfLabels)).to.eql([]);
  }

  for (const font of FONTS) {
    it(`keep clear of borders and of each other in ${font}, in the examples`, async () => {
      for (const workflow of Object.values(EXAMPLES)) await expectClear(workflow, font);
    });

    for (const [kind, name] of Object.entries(SPELLINGS)) {
      it(`keep clear of borders and of each other in ${font}, with ${kind} names`, async () => {
        for (const sample of [player, tenPrimitives]) await expectClear(sample(name), font);
      });
    }
  }
});
