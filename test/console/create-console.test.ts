import { expect } from 'chai';
import { createConsole } from 'stemflow/console';
import { testRunner } from 'stemflow/testing';

const ADA = { user: 'ada', tenants: 'all', canAct: true } as const;
const DOOR = { id: 'door', profile: 'fsm', initialState: 'shut', states: { shut: {} } } as const;
const CANCEL = '/api/cancel?workflow=door&tenant=acme&id=a';

describe('createConsole', () => {
  let runner;
  let errors: Error[];

  beforeEach(async () => {
    runner = await testRunner({ workflows: [DOOR] });
    errors = [];
  });
  afterEach(() => runner.close());

  function ask(path: string, init = {}, options = {}) {
    const handler = createConsole({ runner, authorize: () => ADA, onError: (each) => errors.push(each), ...options });
    return handler(new Request(`https://ops.test${path}`, init));
  }
  const statusOf = async (...args: Parameters<typeof ask>) => (await ask(...args)).status;

  it('refuses options that are missing, unknown or of the wrong kind', () => {
    const authorize = () => ADA;
    const wrong = [{ runner }, { authorize }, { runner: {}, authorize }, { runner, authorize, base: '/a' }];
    const paths = ['admin', '//admin', '/a?b', '/a#b', 7].map((basePath) => ({ runner, authorize, basePath }));
    for (const options of [...wrong, ...paths]) {
      expect(() => createConsole(options))
        .to.throw()
        .with.property('code', 'invalid_argument');
    }
  });

  describe("at authorize's verdict", () => {
    it('answers 401 to nothing, for the page and its files too', async () => {
      for (const verdict of [undefined, null, false]) {
        for (const path of ['/', '/console.js', '/api/session', '/nowhere']) {
          expect(await statusOf(path, {}, { authorize: async () => verdict })).to.equal(401);
        }
      }
    });

    it('answers a browser that opens an address in plain words', async () => {
      const response = await ask('/', { headers: { accept: 'text/html,*/*' } }, { authorize: () => undefined });
      expect([response.status, await response.text()]).to.eql([401, 'You are not signed in.']);
      expect(response.headers.get('content-type')).to.match(/^text\/plain/);
    });

    it('sends a Response as it is', async () => {
      const response = await ask('/', {}, { authorize: () => Response.redirect('https://ops.test/login') });
      expect([response.status, response.headers.get('location')]).to.eql([302, 'https://ops.test/login']);
    });

    it('lets somebody only look by default', async () => {
      const response = await ask('/api/session', {}, { authorize: () => ({ user: 'bo', tenants: ['a', 'a'] }) });
      expect(await response.json()).to.eql({ user: 'bo', tenants: ['a'], canAct: false });
    });

    it('lets nobody in on a bad value or a throw, and tells only onError why', async () => {
      const changes = [{ user: '' }, { tenants: 'acme' }, { tenants: [1] }, { canAct: 'false' }, { tenant: 'a' }];
      const verdicts = [true, 'ada', {}, ...changes.map((change) => ({ ...ADA, ...change }))];
      const authorizers = [...verdicts.map((each) => () => each), () => Promise.reject(new Error('ldap is down'))];
      for (const authorize of authorizers) {
        const response = await ask('/api/session', {}, { authorize });
        expect(response.status).to.equal(500);
        expect(await response.text()).not.to.match(/ldap|authorize/);
      }
      expect(errors).to.have.length(authorizers.length);
    });
  });

  it('serves only below basePath, and adds the slash that relative links need', async () => {
    const options = { basePath: '/admin/zürich/' };
    expect(await statusOf('/admin/zürich/api/session', {}, options)).to.equal(200);
    for (const path of [
      '/api/session',
      '/admin/zürichs/',
      '/admin/zürich/../api/session',
      '/admin/zürich/api/toString',
    ]) {
      expect(await statusOf(path, {}, options), path).to.equal(404);
    }
    const { status, headers } = await ask('/admin/zürich?a=1', {}, options);
    expect([status, headers.get('location')]).to.eql([308, '/admin/z%C3%BCrich/?a=1']);
  });

  it('reads by GET and HEAD only', async () => {
    const head = await ask('/', { method: 'HEAD' });
    expect([head.status, head.body]).to.eql([200, null]);
    for (const method of ['POST', 'PUT', 'DELETE', 'OPTIONS']) {
      const { status, headers } = await ask('/api/session', { method });
      expect([status, headers.get('allow')]).to.eql([405, 'GET, HEAD']);
    }
  });

  it('puts a strict policy on every answer, and allows no other origin', async () => {
    const answers = [ask('/'), ask('/console.js'), ask('/nowhere'), ask('/', {}, { authorize: () => false })];
    for (const { headers } of await Promise.all(answers)) {
      expect(headers.get('content-security-policy'))
        .to.include("default-src 'none'")
        .and.include("frame-ancestors 'none'")
        .and.not.include('unsafe');
      expect(headers.get('x-content-type-options')).to.equal('nosniff');
      expect(headers.get('cache-control')).to.equal('no-store');
      expect(headers.has('access-control-allow-origin')).to.equal(false);
    }
  });

  describe('at an action', () => {
    let door;

    const post = (headers = {}, body = '{}', options = {}) =>
      statusOf(CANCEL, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body }, options);
    const isDone = async () => (await door.summary()).done;

    beforeEach(() => (door = runner.execution(DOOR, { tenantId: 'acme', executionId: 'a' })).start());

    for (const headers of [
      { 'sec-fetch-site': 'same-origin', origin: 'https://proxy.test' },
      { origin: 'https://ops.test' },
      { origin: 'https://proxy.test', 'x-forwarded-host': 'proxy.test' },
      {},
    ]) {
      it(`acts with the headers ${JSON.stringify(headers)}`, async () => {
        expect([await post(headers), await isDone()]).to.eql([200, true]);
      });
    }

    it('does nothing by GET, from another origin, or for somebody who may only look', async () => {
      expect(await statusOf(CANCEL)).to.equal(405);
      for (const site of ['cross-site', 'same-site', 'none'])
        expect(await post({ 'sec-fetch-site': site })).to.equal(403);
      for (const origin of ['https://other.test', 'https://ops.test:8443', 'null']) {
        expect(await post({ origin }), origin).to.equal(403);
      }
      expect(await post({}, '{}', { authorize: () => ({ ...ADA, canAct: false }) })).to.equal(403);
      expect(await isDone()).to.equal(false);
    });

    it('takes only a JSON object of at most 1 MB', async () => {
      expect(await post({ 'content-type': 'text/plain' })).to.equal(415);
      for (const body of ['', '{', '[]', 'null']) expect(await post({}, body), body).to.equal(400);
      expect(await post({}, '{}'.padEnd(1_000_001))).to.equal(413);
      expect(await isDone()).to.equal(false);
      expect(await post({}, '{}'.padEnd(1_000_000))).to.equal(200);
    });
  });
});
