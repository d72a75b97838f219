import { expect } from 'chai';
import express from 'express';
import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import * as http2 from 'node:http2';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { createConsole, toNodeListener } from 'stemflow/console';
import { testRunner } from 'stemflow/testing';
import { until, within } from '../support/wait';

const JSON_TYPE = { 'content-type': 'application/json' };

const echo = async (request: Request) =>
  Response.json({ url: request.url, cookie: request.headers.get('cookie'), body: await request.text() });

/** A handler that answers with an event stream, and what has become of that. */
function eventStream(source = {}) {
  const seen = { signal: undefined, controller: undefined, isCancelled: false };
  const handler = async ({ signal }: Request) => {
    seen.signal = signal;
    const start = (controller) => void (seen.controller = controller);
    const body = new ReadableStream({ start, cancel: () => void (seen.isCancelled = true), ...source });
    return new Response(body, { headers: { 'content-type': 'text/event-stream', 'cache-control': 'no-store' } });
  };
  return { seen, listener: toNodeListener(handler) };
}

describe('toNodeListener', () => {
  let server, port: number, origin: string;

  async function listen(listener, create: any = createServer) {
    await once((server = create(listener)).listen(0, '127.0.0.1'), 'listening');
    port = server.address().port;
    origin = `http://127.0.0.1:${port}`;
  }
  afterEach(() => server.close().closeAllConnections?.());

  const post = (path: string, body: string, headers: object = JSON_TYPE) =>
    fetch(origin + path, { method: 'POST', body, headers: { ...headers } });
  const open = async (options = {}, body?: string) => (await once(request(origin, options).end(body), 'response'))[0];

  it('passes on the URL, headers and body, and takes a path with two slashes for a path', async () => {
    await listen(toNodeListener(echo));
    const response = await post('//other.test/a?b=%2F', 'é'.repeat(100_000), { cookie: 'a=1; b=2' });
    expect(await response.json()).to.eql({
      url: `${origin}//other.test/a?b=%2F`,
      cookie: 'a=1; b=2',
      body: 'é'.repeat(100_000),
    });
  });

  it('answers 400 to a bad Host, URL or method, and goes on', async () => {
    await listen(toNodeListener(echo));
    const hosts = ['', 'a b', 'a/b', 'me@a', 'a:99999', '[', 'a#'].map((host) => `GET / HTTP/1.0\r\nHost: ${host}`);
    const lines = ['TRACE /', 'OPTIONS *', 'GET http://a/'].map((line) => `${line} HTTP/1.0\r\nHost: a`);
    for (const head of [...hosts, ...lines, 'GET / HTTP/1.0']) {
      const socket = connect(port, '127.0.0.1');
      socket.write(`${head}\r\n\r\n`);
      expect(await text(socket), head).to.match(/^HTTP\/1.1 400 [^]*invalid_argument/);
    }
    expect((await fetch(origin)).status).to.equal(200);
  });

  it('answers a handler that stops reading, and keeps the connection usable', async () => {
    await listen(
      toNodeListener(async ({ body }) => {
        for await (const _ of body ?? []) return new Response('too large', { status: 413 });
        return new Response('fine');
      }),
    );
    let connections = 0;
    server.on('connection', () => connections++);
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    expect(await text(await open({ agent, method: 'POST' }, 'x'.repeat(5_000_000)))).to.equal('too large');
    expect(await text(await within(open({ agent }), 'the second answer'))).to.equal('fine');
    expect(connections).to.equal(1);
  });

  it('answers 500 and warns if a handler rejects', async () => {
    await listen(toNodeListener(() => Promise.reject(new Error('no disk'))));
    const warning = once(process, 'warning');
    const response = await fetch(origin);
    expect([response.status, (await response.text()).includes('no disk')]).to.eql([500, false]);
    expect((await warning)[0].message).to.include('no disk');
  });

  it('sends each event at once, and aborts when the client leaves', async () => {
    const { seen, listener } = eventStream();
    await listen(listener);
    const response = await within(open(), 'the headers');
    seen.controller.enqueue(Buffer.from('data: 1\n\n'));
    expect(String(await within(once(response, 'data'), 'an event'))).to.equal('data: 1\n\n');
    expect(seen.signal.aborted).to.equal(false);
    response.destroy();
    await until(() => seen.signal.aborted && seen.isCancelled);
  });

  it('reads a stream no faster than the client does', async () => {
    let [pulled, outgoing] = [0, undefined];
    const pull = (controller) => (++pulled > 200 ? controller.close() : controller.enqueue(new Uint8Array(1_000_000)));
    const { listener } = eventStream({ pull });
    await listen((incoming, response) => listener(incoming, (outgoing = response)));
    const response = await open();
    await until(() => outgoing.writableNeedDrain);
    expect(pulled).to.be.below(100);
    await once(response.resume(), 'end');
    expect(pulled).to.equal(201);
  });

  it('serves HTTP/2, and aborts there too', async () => {
    const { seen, listener } = eventStream();
    const echoing = toNodeListener(echo);
    await listen(
      (incoming, outgoing) => (incoming.method === 'GET' ? listener : echoing)(incoming, outgoing),
      http2.createServer,
    );
    const client = http2.connect(origin);
    try {
      const answer = await text(client.request({ ':method': 'POST', ':path': '/a' }).end('hello'));
      expect(JSON.parse(answer)).to.include({ url: `${origin}/a`, body: 'hello' });
      const stream = client.request({ ':path': '/live' });
      await within(once(stream, 'response'), 'the headers');
      stream.close(http2.constants.NGHTTP2_CANCEL);
      await until(() => seen.signal.aborted && seen.isCancelled);
    } finally {
      client.destroy();
    }
  });

  describe('in Express', () => {
    it('serves a mounted console, whose authorize reads what a middleware has set', async () => {
      const runner = await testRunner({ workflows: [] });
      const authorize = (_request, { user }) => user && { user, tenants: 'all' };
      const signIn = (incoming, _outgoing, next) => ((incoming.user = incoming.query.as), next());
      await listen(
        express().use('/admin', signIn, toNodeListener(createConsole({ runner, authorize, basePath: '/admin' }))),
      );
      expect(await (await fetch(`${origin}/admin/api/session?as=ada`)).json()).to.include({ user: 'ada' });
      expect((await fetch(`${origin}/admin/api/session`)).status).to.equal(401);
      expect(await fetch(`${origin}/admin?as=ada`)).to.include({ status: 200, url: `${origin}/admin/?as=ada` });
      await runner.close();
    });

    const parsers = {
      'express.json': express.json(),
      'express.text': express.text({ type: '*/*' }),
      'express.raw': express.raw({ type: '*/*' }),
      'a parser that sets an empty body and reads nothing, as in Express 4': (incoming, _outgoing, next) => {
        incoming.body = {};
        next();
      },
    };
    for (const [name, parser] of Object.entries(parsers)) {
      it(`has the body after ${name}`, async () => {
        await listen(express().use(parser, toNodeListener(echo)));
        expect(await (await post('/', '{"a":["é"]}')).json()).to.include({ body: '{"a":["é"]}' });
      });
    }

    it("keeps each cookie apart, a middleware's too", async () => {
      const cookies = ['b=2; Expires=Wed, 01 Jan 2031 00:00:00 GMT', 'c=3'];
      const handler = async () => new Response(null, { headers: cookies.map((each) => ['set-cookie', each]) });
      await listen(express().use((_, outgoing, next) => (outgoing.cookie('a', '1'), next()), toNodeListener(handler)));
      expect((await fetch(origin)).headers.getSetCookie()).to.eql(['a=1; Path=/', ...cookies]);
    });

    it('opens no stream for a client that left while a middleware was at work', async () => {
      const { seen, listener } = eventStream();
      let isPast = false;
      const slow = (_incoming, outgoing, next) => {
        outgoing.on('close', () => setImmediate(() => (next(), (isPast = true))));
        socket.destroy();
      };
      await listen(express().use(slow, listener));
      const socket = connect(port, '127.0.0.1');
      socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
      await until(() => isPast);
      expect(seen.signal).to.equal(undefined);
    });
  });
});
