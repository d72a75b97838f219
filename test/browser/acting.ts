import { expect } from 'chai';
import { logOf, stateOf } from '../support/store-rig';
import { until } from '../support/wait';
import { hasFocus, inConsole, shows } from './console-rig';
import { world } from './shop';

/** Parks an order at a queued event. */
async function parked({ started, runner }, id: string, failure: string) {
  const order = await started(id);
  await order.enqueue('note', 'hello');
  world.failure = failure;
  await runner.handleDue();
  world.failure = undefined;
  return order;
}

const lastOf = async (execution) => (await logOf(execution)).at(-1);

inConsole('acting in the console', (open) => {
  it('offers the events that are available now, shows errors by field, and logs who sent one', async () => {
    const { page, visitOrder, started, button, confirm, card } = await open();
    const order = await started();
    await visitOrder();
    await button('Send event').click();
    await page.getByRole('dialog').waitFor();
    expect(await page.getByLabel('Event', { exact: true }).getByRole('option').allTextContents()).to.include.members([
      'pay',
      'note',
    ]);

    await page.getByLabel('Event', { exact: true }).selectOption('pay');
    await page.getByLabel('cents').fill('0');
    await page.getByLabel('code').fill('tulip');
    await confirm('Send');
    await shows(page.locator('.field', { has: page.getByLabel('cents') }), 'must not be less than 1');
    expect(await page.getByLabel('code').getAttribute('aria-invalid')).to.equal('false');
    expect(await page.getByLabel('code').getAttribute('type')).to.equal('password');

    await page.getByLabel('Event', { exact: true }).selectOption('note');
    await page.getByLabel('Event', { exact: true }).selectOption('pay');
    await until(async () => (await page.getByLabel('code').inputValue()) === '');

    await page.getByLabel('code').fill('tulip');
    await page.getByLabel('cents').fill('40');
    await confirm('Send');
    await shows(card('Timeline').getByRole('listitem'), /pay.*packing.*by on call/);
    expect(await lastOf(order)).to.deep.include({ event: 'pay', by: 'on call', payload: { cents: 40 } });
  });

  it('sends JSON for an event with no payload class, and not if it is broken', async () => {
    const { page, visitOrder, started, button, confirm } = await open();
    const order = await started();
    await visitOrder();
    await button('Send event').click();
    await page.getByLabel('Event', { exact: true }).selectOption('note');
    await page.getByLabel('Payload').fill('{ "gift": ');
    await confirm('Send');
    await shows(page.getByRole('alert'), 'not valid JSON');
    await page.getByLabel('Payload').fill('{ "gift": true }');
    await confirm('Send');
    await shows(page.getByRole('status'), 'Sent note');
    expect((await order.get()).context).to.eql({ note: { gift: true } });
    expect(await logOf(order)).to.have.length(2);
  });

  it('handles an event once, though its answer was lost and the user sent it again', async () => {
    const { page, visitOrder, started, button, confirm } = await open();
    const order = await started();
    await visitOrder();
    await page.route('**/api/send*', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await button('Send event').click();
    await page.getByLabel('Event', { exact: true }).selectOption('note');
    await confirm('Send');
    await shows(page.getByRole('alert'), 'The server does not answer');
    await confirm('Send');
    await shows(page.getByRole('status'), 'Sent note');
    expect(await logOf(order)).to.have.length(2);
  });

  it('shows why an execution is parked, with the cause, and retries it only after asking', async () => {
    const opened = await open();
    const { page, runner, visitOrder, button, confirm } = opened;
    const order = await parked(opened, 'o-1', 'the printer is jammed');
    await visitOrder();
    await shows(page.locator('.notice'), /Parked at the event note.*the printer is jammed.*the line is down/);
    await button('Retry').click();
    await confirm('Go back');
    expect((await order.summary()).trouble.retryAt).to.equal(null);

    await button('Retry').click();
    await confirm('Retry');
    await page.locator('.notice.bad').waitFor({ state: 'detached' });
    expect(await lastOf(order)).to.include({ event: 'retry:note', by: 'on call' });
    await runner.handleDue();
    expect((await order.get()).context).to.eql({ note: 'hello' });
  });

  it('discards and cancels', async () => {
    const opened = await open();
    const { page, visitOrder, button, confirm } = opened;
    const order = await parked(opened, 'o-1', 'no');
    await visitOrder();
    await button('Discard').click();
    await confirm('Discard');
    await shows(page.getByRole('status'), 'Discarded');
    expect(await lastOf(order)).to.include({ event: 'discard:note', by: 'on call' });

    await button('Cancel execution').click();
    await page.getByLabel('Reason').fill('a double');
    await confirm('Cancel execution');
    await shows(page.locator('.notice'), 'Cancelled: a double');
    expect(await lastOf(order)).to.include({ event: 'cancel', by: 'on call' });
    expect(await button('Send event').count()).to.equal(0);
  });

  it('says what a discard does to an invocation, shows its packet, and keeps the focus on the page', async () => {
    const { page, runner, visit, visitOrder, started, button, confirm, card } = await open();
    const order = await started();
    await order.send('pay', { cents: 40, code: 'tulip' });
    world.failure = 'the printer is jammed';
    await runner.handleDue();
    await visit('workflow', { workflow: 'order' });
    await page.getByRole('link', { name: 'packing: 1 execution, 1 parked' }).waitFor();

    await visitOrder();
    await card('Packets')
      .getByRole('button', { name: /^at label/ })
      .click();
    await shows(card('Packets'), 'cents: 40');
    await button('Discard').click();
    await shows(page.getByRole('dialog'), /Give up the invocation of packing.*stays in packing/);
    await confirm('Discard');
    await shows(card('Timeline'), 'Discard of the route of packing');
    await until(() => hasFocus(page.getByRole('heading', { level: 1 })));
    expect(await stateOf(order)).to.equal('packing');
  });

  it('groups what is parked by its error, and retries one or a group', async () => {
    const opened = await open();
    const { page, visit, button, confirm } = opened;
    const orders = [];
    for (const n of [1, 2, 3]) orders.push(await parked(opened, `o-${n}`, `no stock for order ${n}`));
    const other = await parked(opened, 'o-4', 'the printer is jammed');
    await visit('parked');
    await button('Retry o-1').click();
    await confirm('Retry');
    await button('Retry all 2').click();
    await confirm('Retry all');
    await shows(page.getByRole('status'), 'Retried 2 executions');
    await page.getByRole('region', { name: /no stock/ }).waitFor({ state: 'detached' });
    for (const order of orders) expect(await lastOf(order)).to.include({ event: 'retry:note', by: 'on call' });
    expect((await other.summary()).trouble.retryAt).to.equal(null);
  });

  it('has no button for one who may only look', async () => {
    const opened = await open({ access: { canAct: undefined } });
    const { page, visit, visitOrder } = opened;
    await parked(opened, 'o-1', 'the printer is jammed');
    for (const go of [visitOrder, () => visit('parked')]) {
      await go();
      await shows(page.getByRole('main'), 'the printer is jammed');
      await shows(page.getByRole('banner'), 'read only');
      expect(await page.getByRole('button', { name: /Retry|Discard|Cancel|Send/ }).count()).to.equal(0);
    }
  });

  it('can be used with the keyboard alone', async () => {
    const { page, visit, started } = await open();
    const order = await started();
    async function press(role, name: string) {
      const target = page.getByRole(role, { name, exact: true });
      await target.waitFor();
      await until(async () => (await hasFocus(target)) || page.keyboard.press('Tab'), `the focus on ${name}`);
      await page.keyboard.press('Enter');
    }
    await visit();
    await press('link', 'order');
    await press('link', 'open: 1 execution');
    await page.waitForURL(/state=open/);
    await press('link', 'o-1');
    await press('button', 'Cancel execution');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.press('Escape');
    await press('button', 'Send event');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.type('close');
    await press('button', 'Send');
    await until(async () => (await stateOf(order)) === 'closed');
  });
});
