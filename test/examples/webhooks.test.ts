import { expect } from 'chai';
import { runInNewContext } from 'node:vm';
import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { listen } from '../../examples/shared/listen';
import { orderServer } from '../../examples/webhooks/server';
import { TrackedOrder } from '../../examples/webhooks/tracked-order';
import { Warehouse } from '../../examples/webhooks/warehouse';
import { isPolling } from '../support/spied-store';
import { until } from '../support/wait';

const ODD = '<img src=x onerror=alert(1)>\n\nevent: end\ndata:\n\n';
const ORDERINGS = ['pac', 'pca', 'apc', 'acp', 'cpa', 'cap'];
const WEBHOOKS = {
  p: { type: 'placed', customer: ODD, items: ['tea', 'pot'] },
  a: { type: 'authorized' },
  c: { type: 'captured' },
};

const messagesOf = (stream: string) =>
  stream
    .split('\n\n')
    .filter(Boolean)
    .map((message) => Object.fromEntries(message.split('\n').map((line) => /^(\w+): ?(.*)$/.exec(line).slice(1))));

describe('the webhooks example', () => {
  let runner, server, origin, picked;
  beforeEach(async () => {
    picked = [];
    const warehouse = { pick: async (item) => void picked.push(item) };
    const services = container.createChildContainer().registerInstance(Warehouse, warehouse);
    runner = await testRunner({ workflows: [TrackedOrder], container: services });
    origin = await listen((server = orderServer(runner)), '0');
  });
  afterEach(async () => {
    server.close().closeAllConnections();
    await runner.close();
  });

  async function post(body, type = 'application/json') {
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    return (await fetch(`${origin}/webhooks`, { method: 'POST', headers: { 'content-type': type }, body: text }))
      .status;
  }

  async function deliver(order, letters) {
    for (const letter of letters) {
      expect(await post({ id: letter, order, ...WEBHOOKS[letter] })).to.equal(202);
      await runner.settle();
    }
  }

  it('ships an order once, in whatever order and however often its webhooks come', async () => {
    for (const ordering of ORDERINGS) await deliver(ordering, ordering[0] + ordering + ordering);
    expect((await runner.count(TrackedOrder)).states.shipped).to.equal(6);
    expect(picked).to.eql(ORDERINGS.flatMap(() => ['tea', 'pot']));
  });

  it("streams the log and the progress to a page that shows a user's text as text, and resumes", async () => {
    await deliver('o/1', 'c');
    const url = `${origin}/orders/o%2F1/updates`;
    const response = await fetch(url);
    await deliver('o/1', 'pa');
    const messages = messagesOf(await response.text());

    const [items, statuses, listeners] = [[], [], {}];
    const elements = {
      ol: { appendChild: (item) => (items.push(item), item) },
      p: Object.defineProperty({}, 'textContent', { set: (text) => statuses.push(text) }),
    };
    runInNewContext(await (await fetch(`${origin}/page.js`)).text(), {
      location: { pathname: '/orders/o%2F1' },
      document: { querySelector: (name) => elements[name], createElement: () => ({}) },
      EventSource: class {
        addEventListener = (name, listener) => (listeners[name] = listener);
        close = () => undefined;
      },
    });
    for (const message of messages) listeners[message.event](message);
    const lines = items.map(({ textContent }) => textContent);
    expect(lines).to.include.members(['captured: kept for later', 'placed: now unpaid']);
    expect(lines.at(-1)).to.include('now shipped');
    expect(statuses.slice(-2)).to.eql([`Packing pot for ${ODD} (2 of 2)`, 'Your order is on its way.']);

    const resumed = messagesOf(await (await fetch(url, { headers: { 'last-event-id': '2' } })).text());
    expect(resumed).to.eql(messages.filter(({ event, id }) => event === 'end' || id > 2));
  });

  it('stops watching when the browser leaves', async () => {
    await deliver('o-1', 'p');
    const { body } = await fetch(`${origin}/orders/o-1/updates`);
    expect(isPolling(runner)).to.equal(true);
    await body.cancel();
    await until(() => !isPolling(runner));
  });

  it('refuses bad requests, and starts nothing for them', async () => {
    await deliver('o-1', 'a');
    const good = { id: 'p', order: 'o-2', ...WEBHOOKS.p };
    const bad = ['{', 'null', { ...good, type: 'lost' }, { ...good, items: [1] }, { ...good, order: '\0' }];
    for (const body of bad) expect(await post(body), JSON.stringify(body)).to.equal(400);
    const others = [await post(good, 'text/plain'), await post(' '.repeat(20_000))];
    expect([...others, await post({ id: 'a', order: 'o-1', type: 'captured' })]).to.eql([415, 413, 409]);
    const paths = ['/orders/o-1', '/orders/o-2', '/orders/o-2/updates', '/orders/%', '/'];
    const statuses = await Promise.all(paths.map(async (path) => (await fetch(origin + path)).status));
    expect(statuses).to.eql([200, 404, 404, 400, 404]);
  });
});
