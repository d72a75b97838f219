import { expect } from 'chai';
import type { Locator } from 'playwright-core';
import { Composer, Flow, Stage, Workflow } from 'stemflow';
import { inConsole, shows } from './console-rig';
import { world } from './shop';

const WAITING = { id: 'order', profile: 'fsm', initialState: 'open', states: { open: {} } };

@Flow({ id: 'order', route: ['each', 'resize'] })
class Resizing extends Workflow<number[], unknown> {
  @Composer() each(sizes: number[]) {
    return [sizes, undefined] as const;
  }

  @Stage({ count: 3 }) async resize() {
    await world.packed;
    throw new Error('The picture is torn.');
  }
}

async function rightEdgeOf(element: Locator) {
  const { x, width } = await element.boundingBox();
  return x + width;
}

inConsole('reading the console', (open) => {
  it('keeps the counts and the status in view beside a long name, also on a phone', async () => {
    const id = 'quarterlyReconciliation'.repeat(8);
    const { page, visit, started } = await open({ spec: { ...WAITING, id } });
    await started('o'.repeat(200));
    for (const width of [1280, 390]) {
      await page.setViewportSize({ width, height: 800 });
      await visit();
      expect(await rightEdgeOf(page.locator('th', { hasText: 'Finished' }))).to.be.below(width);
      await visit('workflow', { workflow: id });
      expect(await rightEdgeOf(page.locator('td .badge'))).to.be.below(width);
    }
  });

  it('says that a timer of three days is due in three days, and counts the entries of a Map', async () => {
    const states = { open: { timer: { delay: '3d', to: 'closed' } }, closed: {} };
    const { clock, visitOrder, started, card } = await open({ spec: { ...WAITING, states } });
    await started('o-1', 'acme', { prices: new Map([['tea', 2n]]) });
    await clock.advance('1m');
    await visitOrder();
    await shows(card('Timers'), 'due in 3 days');
    await shows(card('Context'), 'prices: Map 1 entry');
  });

  it("gives a flow's like packets one row, its failure the colour of an error, and its list no states", async () => {
    const { page, runner, named, visit, visitOrder, card } = await open({ spec: Resizing });
    let goOn;
    world.packed = new Promise((resolve) => (goOn = resolve));
    await named('o-1', 'acme').start({ input: [1, 2, 3, 4, 5] });
    await runner.work();
    try {
      await visitOrder();
      await shows(card('Invocations'), /resize3 packets, try 1\s*2 more packets/);
    } finally {
      goOn();
    }
    await shows(card('Timeline').locator('li.error'), 'Invocation failed');

    await visit('workflow', { workflow: 'order' });
    await page.getByRole('link', { name: 'o-1' }).waitFor();
    expect(await page.locator('th').allTextContents()).to.eql(['Execution', 'Tenant', 'Status', 'Updated']);
  });
});
