import { expect } from 'chai';
import { consoleOn } from '../../support/console-client';
import { spiedStore } from '../../support/spied-store';
import { notebook, onEachStore, upTo } from '../../support/store-rig';

class Money {
  constructor(readonly cents: number) {}
}
const classes = { Money, URL: { type: URL, encode: String, decode: (href) => new URL(href) } };

onEachStore("the console's values", (rig) => {
  async function holding(context, setup = {}) {
    const opened = await rig.open({ options: { classes }, ...setup });
    await opened.one.start({ context });
    return { ...opened, ...consoleOn(opened) };
  }

  it('show what JSON has no word for', async () => {
    const { value } = await holding({
      date: new Date(0),
      big: 12n,
      bytes: Buffer.alloc(3),
      map: new Map<unknown, unknown>([
        ['a', 1],
        [7, new Set(['x'])],
      ]),
      price: new Money(5),
      link: new URL('https://example.com/'),
      none: undefined,
    });
    expect(Object.fromEntries((await value('context')).members)).to.eql({
      date: { type: 'other', text: '1970-01-01T00:00:00.000Z' },
      big: { type: 'number', text: '12n' },
      bytes: { type: 'other', text: 'Buffer(3 bytes)' },
      map: { type: 'object', text: 'Map', size: 2 },
      price: { type: 'object', text: 'Money', size: 1 },
      link: { type: 'other', text: 'URL(https://example.com/)' },
      none: { type: 'other', text: 'undefined' },
    });
    const [, [label]] = (await value('context', ['map'])).members;
    expect((await value('context', ['map', label, '0'])).text).to.equal('x');
    expect((await value('context', ['price', 'cents'])).text).to.equal('5');
  });

  it('come in pages, and the checkpoint is read once for each change', async () => {
    const spy = spiedStore(rig.database.store());
    const { value, one } = await holding({ list: upTo(250), text: 'ab'.repeat(6000) }, { store: spy.store });
    spy.reads.length = 0;
    expect((await value('context')).members[1][1]).to.eql({ type: 'string', text: 'ab'.repeat(100), size: 12_000 });
    const pages = [await value('context', ['list']), await value('context', ['list'], { offset: 200 })];
    expect(pages.map(({ members, next }) => [members.length, members[0][0], next])).to.eql([
      [100, '0', 100],
      [50, '200', undefined],
    ]);
    const parts = [await value('context', ['text']), await value('context', ['text'], { offset: 10_000 })];
    expect(parts.map(({ text, next }) => [text.length, next])).to.eql([
      [10_000, 10_000],
      [2000, undefined],
    ]);
    expect(spy.named('load')).to.have.length(1);
    await one.send('note', { at: new Date(0) });
    expect((await value('context', ['seen'])).size).to.equal(1);
    expect((await value(2, ['at'])).type).to.equal('other');
  });

  it('reach a member whose key is huge by a short label', async () => {
    const huge = 'k'.repeat(50_000);
    const { value } = await holding({ [`${huge}a`]: 1, [`${huge}b`]: 2, 'like [#0]': 3 });
    const labels = (await value('context')).members.map(([label]) => label);
    expect(labels.join()).to.have.length.below(300);
    for (const [index, label] of labels.entries())
      expect((await value('context', [label])).text).to.equal(String(index + 1));
  });

  it('follow own keys only, and refuse bad parameters', async () => {
    const { value, get } = await holding({ list: [1], text: 'a' });
    for (const path of [['constructor'], ['__proto__'], ['list', 'length'], ['list', ''], ['list', 1], ['text', 0]])
      await value('context', path, {}, 404);
    for (const of of ['result', 0, 1, 99]) await value(of, [], {}, 404);
    for (const query of [{ of: 'meta' }, { path: '{' }, { path: '[null]' }, { offset: '-1' }])
      await get('value', { of: 'context', ...query }, 400);
  });
});

onEachStore('secrets in the console', (rig) => {
  const SECRET = 'tulip-and-anchor';
  const payload = { name: 'Ann', pin: SECRET, cards: [{ cvv: SECRET, last: 4 }] };
  const specWith = (secret?: string[]) =>
    notebook({
      states: { a: { defer: ['later'] }, c: { invoke: { route: [['stage', 'busy']] } } },
      events: {
        keep: { action: 'merge', ...(secret && { secret }) },
        pay: { action: 'quote', ...(secret && { secret }) },
        later: { from: 'b', ...(secret && { secret }) },
        work: { to: 'c' },
      },
    });
  const code = {
    merge: (_, { payload }) => ({ ...payload, copy: payload, map: new Map(Object.entries(payload)) }),
    quote(_, { payload }) {
      throw new Error(`wrong pin ${payload.pin}`);
    },
    busy({ pin }, step) {
      step.progress({ pin, done: 1 });
      throw new Error(`no use for ${pin}`);
    },
  };
  const open = (secret?: string[]) => rig.open({ spec: specWith(secret), code, retry: { attempts: 1 } });

  it('are in no answer about queued, deferred, failed or sent events', async () => {
    const opened = await open(['pin', 'cards.cvv']);
    await opened.one.start({ context: {} });
    await opened.one.enqueue('pay', payload);
    await opened.runner.handleDue();
    const { get, post, value } = consoleOn(opened);
    const answers = [
      await post('send', { event: 'later', payload }),
      await post('send', { event: 'pay', payload }, 422),
      await get('execution'),
      await get('log'),
      await value(2),
    ];
    expect(answers[2].queue.map(({ event }) => event)).to.eql(['pay', 'later']);
    expect(JSON.stringify(answers)).to.include('wrong pin [secret]').and.not.include(SECRET);
  });

  it("are masked by today's definition in what was stored before they were declared", async () => {
    const old = await open();
    await old.one.start({ context: {} });
    await old.one.send('keep', payload);
    await old.one.send('pay', JSON.stringify(payload));
    await old.one.send('work');
    await old.one.enqueue('pay', { pin: `${SECRET.toUpperCase()}` });
    await old.runner.handleDue();
    const { get, post, value } = consoleOn(await open(['pin', 'cards.cvv']));

    const masked = { type: 'secret', text: '[secret]' };
    for (const path of [['pin'], ['pin', 0], ['cards', 0, 'cvv']])
      for (const [of, ...start] of [[2], ['context'], ['context', 'copy'], ['context', 'map']])
        expect(await value(of, [...start, ...path])).to.eql(masked);
    expect([await value(3), (await value(2, ['cards', 0, 'last'])).text]).to.eql([masked, '4']);

    const view = await get('execution');
    expect(view.trouble.error.message).to.include('wrong pin [secret]');
    expect(view.invocations[0].progress).to.eql({ pin: '[secret]', done: 1 });
    await post('discard');
    const answers = JSON.stringify([view, await get('log'), await value('context'), await value(2)]);
    expect(answers.toLowerCase()).to.include('no use for [secret]').and.not.include(SECRET);
  });

  it('are hidden in an error that quotes what only an earlier payload held', async () => {
    const specOf = (keep) =>
      notebook({
        states: { c: { invoke: { input: 'pass', route: [['stage', 'busy']] } } },
        events: { keep: { to: 'c', ...keep } },
      });
    const setup = { code: { ...code, pass: (_, { payload }) => payload }, retry: { attempts: 1 } };
    const old = await rig.started({ ...setup, spec: specOf({}) });
    await old.one.send('keep', payload);
    await old.runner.handleDue();
    const { get } = consoleOn(await rig.open({ ...setup, spec: specOf({ secret: 'pin' }) }));
    for (const route of ['log', 'execution', 'executions', 'parked'])
      expect(JSON.stringify(await get(route)), route)
        .to.include('no use for [secret]')
        .and.not.include(SECRET);
  });

  it("are hidden in a sent event's error that quotes the context", async () => {
    await (await open()).one.start({ context: { pin: SECRET } });
    const spec = notebook({ events: { signIn: { secret: 'pin' }, look: { action: 'quote' } } });
    const quote = ({ pin }) => code.quote({}, { payload: { pin } });
    const { post } = consoleOn(await rig.open({ spec, code: { quote } }));
    expect((await post('send', { event: 'look' }, 422)).message).to.include('wrong pin [secret]');
  });

  it('hide all of an instance whose stored form holds one under no name', async () => {
    class Card {
      constructor(readonly pin: string) {}
    }
    const codec = { type: Card, encode: ({ pin }) => `card ${pin}`, decode: (text) => new Card(text.slice(5)) };
    const opened = await rig.open({ spec: specWith(['pin']), code, options: { classes: { Card: codec } } });
    await opened.one.start({ context: { card: new Card(SECRET) } });
    expect((await consoleOn(opened).value('context')).members).to.eql([['card', { type: 'secret', text: '[secret]' }]]);
  });
});
