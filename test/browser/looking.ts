import { expect } from 'chai';
import { upTo } from '../support/store-rig';
import { until } from '../support/wait';
import { inConsole, shows } from './console-rig';
import { Resale, world } from './shop';

const PAYMENT = { cents: 40, code: 'tulip-4711' };

inConsole('looking at executions in the console', (open) => {
  it('leads from the workflows, through a state of the diagram, to an execution, and back', async () => {
    const { page, visit, started, card } = await open();
    await started('o-1');
    await (await started('o-2')).send('close');
    await visit();
    await shows(page.getByRole('row'), /^order.*101$/);

    await page.getByRole('link', { name: 'order' }).click();
    await page.getByRole('link', { name: 'closed: 1 execution' }).click();
    await page.getByRole('link', { name: 'o-1' }).waitFor({ state: 'detached' });
    await page.reload();
    await page.getByRole('link', { name: 'o-2' }).click();
    await shows(card('Timeline'), 'close');
    expect(await page.title()).to.equal('o-2 · stemflow');

    await page.goBack();
    await shows(card('Executions'), 'In the state closed');
  });

  it('keeps the count on each state current', async () => {
    const { page, visit, started, card } = await open();
    await visit('workflow', { workflow: 'order' });
    await shows(card('Executions'), 'No executions yet');
    await Promise.all(upTo(3).map((n) => started(`o-${n}`)));
    await shows(page.locator('[data-for="state/open"]'), '3');
    await page.getByRole('link', { name: 'o-2' }).waitFor();
  });

  it('pages through a list, and searches it by tenant and id', async () => {
    const { page, visit, started, card, button } = await open();
    await Promise.all(upTo(30).map((n) => started(`o-${n + 10}`)));
    await started('o-10', 'zenith');
    const ids = async () => (await card('Executions').locator('.id').allTextContents()).join();
    await visit('workflow', { workflow: 'order' });
    await page.getByRole('link', { name: 'Next page' }).click();
    await until(async () => (await ids()) === 'o-35,o-36,o-37,o-38,o-39,o-10');

    await page.getByLabel('Id', { exact: true }).fill(' o-10 ');
    await button('Search').click();
    await until(async () => (await ids()) === 'o-10,o-10');
    await page.getByLabel('Tenant').fill('zenith');
    await button('Search').click();
    await until(async () => (await ids()) === 'o-10');
    await page.getByLabel('Id', { exact: true }).fill('%');
    await button('Search').click();
    await shows(card('Executions'), 'No execution matches');
  });

  it('follows an execution through its queue, its stages and its progress, with no reload', async () => {
    const { page, runner, visitOrder, started, card } = await open();
    let finishPacking;
    world.packed = new Promise((resolve) => (finishPacking = resolve));
    const order = await started();
    await visitOrder();
    await page.getByRole('img', { name: 'open: active' }).waitFor();
    await shows(card('Timers'), 'open');

    await order.enqueue('pay', PAYMENT);
    await shows(card('Queue'), 'pay');
    await runner.work();
    try {
      await page.getByRole('img', { name: 'pack: 1 packet' }).waitFor();
      await shows(card('Invocations'), '1 of 4');
      await shows(card('Packets'), 'at pack');
      await shows(card('Context'), 'cents: 40');
    } finally {
      finishPacking();
    }
    await page.getByRole('img', { name: 'shipped: active' }).waitFor();
    await shows(card('Timeline').getByRole('listitem'), /packing.*shipped/);
    expect(await card('Invocations').count()).to.equal(0);
  });

  it('says when due work has no worker, though the clock of the browser is an hour ahead', async () => {
    const { page, runner, clock, visitOrder, started } = await open();
    const ahead = clock.now() + 3_600_000;
    await page.clock.setFixedTime(ahead);
    await (await started()).enqueue('note', 1);
    await visitOrder();
    await shows(page.getByRole('main'), 'queued now');
    expect(await page.locator('.notice').count()).to.equal(0);
    await page.clock.setFixedTime(ahead + 60_000);
    await shows(page.locator('.notice'), 'Work was due 1 min. ago, and no worker has taken it');
    await runner.handleDue();
    await page.locator('.notice').waitFor({ state: 'detached' });
  });

  it('fits a large diagram into its frame on request', async () => {
    const names = upTo(30).map((n) => `step${n}`);
    const states = Object.fromEntries(names.map((name, n) => [name, { on: { go: names[(n + 1) % 30] } }]));
    const { page, visit, button } = await open({ spec: { id: 'long', profile: 'fsm', initialState: 'step0', states } });
    const scrolls = () =>
      page
        .locator('.picture')
        .evaluate((each) => each.scrollWidth > each.clientWidth || each.scrollHeight > each.clientHeight);
    await visit('workflow', { workflow: 'long' });
    await button('Fit').waitFor();
    expect(await scrolls()).to.equal(true);
    await button('Fit').click();
    await until(async () => !(await scrolls()));
  });

  it('links a parent and its child to each other', async () => {
    const { page, runner, visit, card } = await open();
    await runner.execution(Resale, { tenantId: 'acme', executionId: 'r-1' }).start({ input: {} });
    await runner.handleDue();
    await visit('execution', { workflow: 'resale', tenant: 'acme', id: 'r-1' });
    await card('Children').getByRole('link', { name: 'sold-again' }).click();
    await card('Parent').getByRole('link', { name: 'r-1' }).click();
    await shows(page.getByRole('heading'), 'r-1');
  });

  it('opens a context of 10 MB and a log of 100,000 entries a part at a time', async () => {
    const { page, database, visitOrder, started, card } = await open();
    const lines = upTo(100_000).map((n) => ({ sku: `sku-${n}`, quantity: n }));
    await (await started('o-1', 'acme', { lines, scan: 'x'.repeat(6_000_000) })).send('note', 'first');
    await database.exec(`
      WITH RECURSIVE numbers (n) AS (SELECT 3 UNION ALL SELECT n + 1 FROM numbers WHERE n < 100000)
      INSERT INTO ${database.table('log')} SELECT execution, n, entry FROM ${database.table('log')}, numbers WHERE number = 2;
      UPDATE ${database.table('executions')} SET revision = 100000`);
    const sizes = [];
    page.on(
      'response',
      (response) => response.url().includes('live') || sizes.push(response.body().then(({ length }) => length)),
    );

    await visitOrder();
    await card('Context')
      .getByRole('button', { name: /^lines.*100,000 items/ })
      .click();
    await card('Context').getByRole('button', { name: 'Show more' }).click();
    await card('Context')
      .getByRole('button', { name: /^150\b/ })
      .click();
    await shows(card('Context'), 'sku-150');
    await card('Context').getByRole('button', { name: /scan/ }).click();
    await shows(card('Context'), 'x'.repeat(1000));
    await shows(card('Timeline'), '99,951 to 100,000');
    await page.getByRole('link', { name: 'Oldest' }).click();
    await shows(card('Timeline'), /Started.*1 to 50/);

    expect(await page.locator('*').count()).to.be.below(3000);
    expect(Math.max(...(await Promise.all(sizes)))).to.be.below(200_000);
  });

  it('says when there is nothing, when it is loading, and when the server has gone, and then recovers', async () => {
    const { page, server, visit, visitOrder, started, card } = await open();
    let answer;
    await page.route('**/api/parked', (route) => void (answer = () => route.continue()), { times: 1 });
    await visit('parked');
    await until(() => answer);
    await page.getByRole('status', { name: 'Loading' }).waitFor();
    await answer();
    await shows(page.getByRole('main'), 'Nothing is parked');
    await visitOrder();
    await shows(page.getByRole('alert'), 'There is no such execution');

    const order = await started();
    await page.reload();
    await shows(card('Timeline'), 'Started');
    const { port } = server.address() as any;
    server.close().closeAllConnections();
    await shows(page.getByRole('alert'), 'What you see may be out of date');
    await page.waitForEvent('requestfailed', (request) => request.url().includes('api/execution'));
    expect(await card('Children').count()).to.equal(0);
    await order.send('close');
    server.listen(port, '127.0.0.1');
    await page.getByRole('img', { name: 'closed: active' }).waitFor();
  });

  it('says why the user is no longer let in, and leads to the login page', async () => {
    const { page, base, visit, login, button } = await open();
    await visit('workflow', { workflow: 'order' });
    await shows(page.getByRole('main'), 'No executions yet');
    login.refusal = () => Response.json({ code: 'unauthorized', message: 'Open the new URL.' }, { status: 401 });
    await shows(page.getByRole('alert'), 'Open the new URL.');

    login.refusal = () => Response.redirect(`${base}login`);
    await shows(page.getByRole('alert'), 'You are no longer signed in');
    login.refusal = () => new Response('Please sign in');
    await button('Reload the page').click();
    await shows(page.locator('body'), 'Please sign in');
  });

  it("has the system's theme, until the user picks the other", async () => {
    const { page, visit, button } = await open({ colorScheme: 'dark' });
    const brightness = async () =>
      Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.documentElement).backgroundColor'))[0]);
    await visit();
    expect(await brightness()).to.be.below(50);
    await button('Switch between light and dark').click();
    await page.reload();
    await until(async () => (await brightness()) > 200);
  });
});
