import { expect } from 'chai';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Browser, Locator, Page } from 'playwright-core';
import { createConsole, toNodeListener } from 'stemflow/console';
import { alwaysOnEachStore } from '../support/store-rig';
import { PATIENCE } from '../support/wait';
import { launchChromium } from './chromium';
import { Order, Resale, world } from './shop';

let browser: Browser | undefined;
after(() => browser?.close());

/**
 * Gives each test a console under `/admin`, and a page. The test changes executions through another runner than the
 * console's, as another process would. It fails if the page throws, breaks its policy, or asks anything of another origin.
 */
export function inConsole(title: string, suite: (open: (options?) => ReturnType<typeof openConsole>) => void) {
  alwaysOnEachStore(title, (rig) => {
    let opened;
    beforeEach(() => Object.assign(world, { failure: undefined, packed: Promise.resolve() }));
    afterEach(() => opened?.close());
    suite(async (options) => (opened = await openConsole(rig, options)));
  });
}

async function openConsole(rig, { spec = Order as any, code = {}, access = {}, colorScheme = 'light' as any } = {}) {
  const setup = { spec, code, others: spec === Order ? [Resale] : [], retry: { attempts: 1 } };
  const [{ runner, named }, served] = [await rig.open(setup), await rig.open(setup)];
  const login = { refusal: undefined as (() => Response) | undefined };
  const visitor = { user: 'on call', tenants: 'all' as any, canAct: true, ...access };
  const authorize = () => login.refusal?.() ?? visitor;
  const handler = createConsole({ runner: served.runner, basePath: '/admin', authorize });
  const server = createServer(toNodeListener(handler)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const base = `http://127.0.0.1:${(server.address() as any).port}/admin/`;

  const context = await (browser ??= await launchChromium()).newContext({ colorScheme });
  context.setDefaultTimeout(PATIENCE);
  const page: Page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('console', (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => request.url().startsWith(base) || faults.push(`Asked for ${request.url()}`));

  const visit = (path = '', query = {}) => page.goto(`${base}${path}?${new URLSearchParams(query)}`);
  return {
    runner,
    named,
    database: rig.database,
    clock: rig.clock,
    server,
    visitor,
    login,
    page,
    base,
    visit,
    visitOrder: (id = 'o-1', tenant = 'acme') => visit('execution', { workflow: 'order', tenant, id }),
    card: (name: string) => page.getByRole('region', { name, exact: true }),
    button: (name: string) => page.getByRole('button', { name, exact: true }),
    confirm: (name: string) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click(),
    async started(id = 'o-1', tenant = 'acme', context = {}) {
      const execution = named(id, tenant);
      await execution.start({ context });
      return execution;
    },
    async close() {
      await context.close();
      server.closeAllConnections();
      server.close();
      expect(faults).to.eql([]);
    },
  };
}

/** Waits until an element holds a text. */
export const shows = (element: Locator, text: string | RegExp) => element.filter({ hasText: text }).first().waitFor();

export const hasFocus = (element: Locator) => element.evaluate((each) => each === each.ownerDocument.activeElement);
