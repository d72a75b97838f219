import { expect } from 'chai';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { logOf } from '../support/store-rig';
import { inConsole, shows } from './console-rig';

const MARKUP = `<img src=x onerror="window.ran=1"></text><script>window.ran=1</script>&amp;/../?#%`;

inConsole("the console's safety", (open) => {
  it('shows names, ids, payloads and errors as text, in the diagram too', async () => {
    const [workflow, state, event, tenant, id] = ['w', 's', 'e', 't', 'i'].map((letter) => letter + MARKUP);
    const spec = {
      id: workflow,
      profile: 'fsm',
      initialState: state,
      states: { [state]: {} },
      transitions: { [event]: { from: state, to: state, action: 'explode' } },
    };
    const explode = () => Promise.reject(new Error(`x${MARKUP}`));
    const { page, runner, visit, started, card, button } = await open({ spec, code: { explode } });
    await (await started(id, tenant, { [MARKUP]: MARKUP })).enqueue(event, `p${MARKUP}`);
    await runner.handleDue();
    const expectOnlyText = async () => {
      expect(await page.locator('body :is(script, [onerror], img[src=x])').count()).to.equal(0);
      expect(await page.evaluate('window.ran')).to.equal(undefined);
    };

    await visit();
    await page.getByRole('link', { name: workflow }).click();
    await shows(card('Diagram').locator('text'), state);
    await page.getByRole('link', { name: `${state}: 1 execution` }).click();
    await shows(card('Executions'), tenant);
    await expectOnlyText();
    await page.getByRole('link', { name: 'Parked', exact: true }).first().click();
    await shows(page.getByRole('main'), `x${MARKUP}`);
    await expectOnlyText();
    await page.getByRole('link', { name: id }).click();
    await shows(card('Context'), `"${MARKUP}"`);
    await button('payload').first().click();
    await shows(card('Timeline'), `p${MARKUP}`);
    await button('Send event').click();
    await shows(page.getByRole('dialog'), event);
    await expectOnlyText();
  });

  it('never gives the browser a secret, whether it is queued, deferred, logged or refused', async () => {
    const { page, runner, visit, visitOrder, started, card, button } = await open();
    const order = await started();
    await order.send('refund', { cents: 5, code: 'tulip-1' });
    await order.send('pay', { cents: 0, code: 'tulip-2-is-too-long' });
    await order.enqueue('pay', { cents: 7, code: 'tulip-3' });
    const received: string[] = [];
    await page.route(/api\/(?!live)/, async (route) => {
      const response = await route.fetch();
      received.push(await response.text());
      await route.fulfill({ response });
    });
    const session = await page.context().newCDPSession(page);
    await session.send('Network.enable');
    session.on('Network.eventSourceMessageReceived', ({ data }) => received.push(data));

    await visitOrder();
    await shows(card('Queue'), /pay/);
    await shows(card('Queue'), /refund/);
    await runner.handleDue();
    await shows(card('Timeline'), 'closed');
    for (const payload of await button('payload').all()) await payload.click();
    await shows(card('Timeline'), 'cents: 7');
    await shows(card('Timeline'), 'cents: 5');
    await visit('workflow', { workflow: 'order' });
    await shows(card('Executions'), 'o-1');
    await page.unrouteAll({ behavior: 'wait' });
    expect(received.join()).to.include('[secret] is no code').and.not.to.include('tulip');
  });

  it("has no sign of another tenant's execution, and takes one away when the right to it ends", async () => {
    const { page, visitor, visit, visitOrder, started, card } = await open({ access: { tenants: ['acme'] } });
    await started('ours');
    await started('theirs', 'zenith');
    await visit('workflow', { workflow: 'order' });
    await page.getByRole('link', { name: 'open: 1 execution' }).waitFor();
    await shows(card('Executions'), 'ours');
    expect(await page.content()).not.to.match(/theirs|zenith/);
    await visitOrder('theirs', 'zenith');
    await shows(page.getByRole('alert'), 'There is no such execution');

    await visitOrder('ours');
    await shows(card('Timeline'), 'start');
    visitor.tenants = [];
    await shows(page.getByRole('main').locator('> [role=alert]'), 'There is no such execution');
    expect(await card('Timeline').count()).to.equal(0);
  });

  it('takes no action from a page of another origin', async () => {
    const { page, base, started } = await open();
    const order = await started();
    const other = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<p>Hello'));
    await once(other.listen(0, '127.0.0.1'), 'listening');
    try {
      const tab = await page.context().newPage();
      await tab.goto(`http://127.0.0.1:${(other.address() as any).port}/`);
      await tab.evaluate(async (url) => {
        const json = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } };
        await Promise.allSettled([
          fetch(url, json),
          fetch(url, { ...json, mode: 'no-cors' }),
          fetch(url, { mode: 'no-cors' }),
        ]);
      }, `${base}api/cancel?workflow=order&tenant=acme&id=o-1`);
      expect(await logOf(order)).to.have.length(1);
    } finally {
      other.close().closeAllConnections();
    }
  });
});
