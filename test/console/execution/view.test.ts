import { type } from 'arktype';
import { expect } from 'chai';
import * as v from 'valibot';
import { z } from 'zod';
import { Expose, Type } from 'class-transformer';
import { IsBoolean, IsEmail, IsInt, IsOptional, IsString } from 'class-validator';
import { NoPayload } from 'stemflow';
import { toDot } from 'stemflow/diagram';
import { consoleOn } from '../../support/console-client';
import { DOUBLE, familyCode, mapping, PARCEL, parcels } from '../../support/family';
import { boom, logOf, notebook, onEachStore, upTo } from '../../support/store-rig';
import { trip, tripCode } from '../../support/trip';

const basicsOf = ({ path, kind, isOptional, isSecret }) => [path.join('.'), kind, isOptional, isSecret];

onEachStore("the console's view of an execution", (rig) => {
  it("answers for another tenant's execution as for an unknown one, in every route", async () => {
    const opened = await rig.started();
    await opened.named('theirs', 'other').start({ context: {} });
    const { get, post } = consoleOn(opened);
    for (const name of [{ tenant: 'other', id: 'theirs' }, { id: 'unknown' }]) {
      const answers = await Promise.all([
        ...['execution', 'live', 'log', 'value', 'children'].map((route) => get(route, { ...name, of: '1' }, 404)),
        ...['send', 'retry', 'discard', 'cancel'].map((route) => post(route, { event: 'go' }, 404, name)),
      ]);
      for (const answer of answers)
        expect(answer).to.eql({ code: 'not_found', message: 'There is no such execution.' });
    }
    expect(await logOf(opened.named('theirs', 'other'))).to.have.length(1);
  });

  it('has the states, timers, queue and events', async () => {
    const states = { a: { timer: { delay: '1m', to: 'b' }, defer: ['later'] } };
    const opened = await rig.started({ spec: notebook({ states, events: { later: { from: 'b', to: 'c' } } }) });
    await rig.clock.advance(5);
    await opened.one.send('later');
    await opened.one.enqueue('say "hi"\n', 'x'.repeat(5000));
    for (const index of upTo(24)) await opened.one.enqueue('note', index);
    const { queue, ...view } = await consoleOn(opened).get('execution');
    expect(view).to.deep.include({ status: 'active', revision: 2, leaves: ['a'], queued: 25, startedAt: 1_000_000 });
    expect(view).to.deep.include({ timers: [{ state: 'a', deadline: 1_060_000 }], canRetry: false, hasResult: false });
    expect(view.events).to.eql([{ name: 'note' }, { name: 'go' }, { name: 'end', isBare: true }]);
    expect([queue.length, queue[0], queue[20]]).to.eql([
      21,
      { event: 'say "hi"\n', at: 1_000_005, isDeferred: false },
      { event: 'later', at: 1_000_005, isDeferred: true },
    ]);
  });

  it('gives the fields of payload classes, and in a wizard those of the step', async () => {
    class Account {
      @IsEmail() email;
      @IsString() password: string;
      @IsInt() age = 18;
      @IsBoolean() @Expose({ name: 'wants_news' }) news = false;
      @IsString({ each: true }) tags;
      @Type(() => Date) @IsOptional() born;
    }
    const states = { one: { payload: 'Account', secret: ['password'] }, two: { type: 'final' } };
    const transitions = { save: {}, ping: { payload: 'NoPayload' } };
    const spec = { id: 'signup', profile: 'stepwise', states, transitions };
    const opened = await rig.started({ spec, code: { Account, NoPayload } });
    const { get, post } = consoleOn(opened);
    const { events } = await get('execution');
    const fieldsOf = (event) => events.find(({ name }) => name === event).fields.map(basicsOf);
    expect(fieldsOf('next')).to.eql([
      ['email', 'text', false, false],
      ['password', 'text', false, true],
      ['age', 'number', true, false],
      ['wants_news', 'boolean', false, false],
      ['tags', 'json', false, false],
      ['born', 'text', true, false],
    ]);
    expect([fieldsOf('save').map((field) => field[2]), fieldsOf('ping')]).to.eql([Array(6).fill(true), []]);
    await post('send', {
      event: 'next',
      payload: { email: 'a@example.com', password: 'p', tags: [], wants_news: true },
    });
    expect(await get('execution')).to.deep.include({ status: 'done', events: [] });
  });

  it('gives the fields of a schema that follows Standard JSON Schema', async () => {
    const code = {
      zod: z.object({
        name: z.string().transform(Number),
        age: z.int().nullable().default(1),
        size: z.enum(['s', 'm']),
        born: z.date().optional(),
      }),
      arktype: type({ name: 'string.numeric.parse', age: 'number = 1', size: "'s' | 'm'", 'born?': 'Date' }),
      valibot: v.object({ name: v.string() }),
      text: z.string(),
    };
    const transitions = Object.fromEntries(Object.keys(code).map((name) => [name, { payload: name }]));
    const opened = await rig.started({ spec: notebook({ transitions }), code });
    const { events } = await consoleOn(opened).get('execution');
    const fields = [
      ['age', 'number', true, false],
      ['born', 'json', true, false],
      ['name', 'text', false, false],
      ['size', 'text', false, false],
    ];
    expect(events.map((event) => event.fields?.map(basicsOf).sort())).to.eql([fields, fields, undefined, undefined]);
  });

  it("shows an execution that today's definition cannot open, and cancels it", async () => {
    const old = await rig.started();
    await old.one.send('note', 1);
    await old.one.send('go');
    const spec = { ...notebook(), states: { a: {} }, transitions: { note: {} } };
    const { get, post, value } = consoleOn(await rig.open({ spec }));
    const view = await get('execution');
    expect(view).to.deep.include({ states: ['b'], leaves: ['b'], events: [] });
    expect(view.unreadable.code).to.equal('checkpoint_mismatch');
    expect((await value('context', ['seen', 0])).text).to.equal('1');
    await post('send', { event: 'note' }, 409);
    await post('cancel', { reason: 'stale' });
    expect(await get('execution')).to.include({ status: 'cancelled', cancelReason: 'stale' });
  });

  it('shows one whose checkpoint is damaged', async () => {
    const opened = await rig.started();
    await rig.database.exec(`UPDATE ${rig.database.table('executions')} SET checkpoint = '{"format":1,'`);
    const view = await consoleOn(opened).get('execution');
    expect([view.unreadable.code, view.states]).to.eql(['bad_checkpoint', ['a']]);
  });

  it("puts a parked invocation's packet at its stage, also at a second use or in an included flow", async () => {
    const inner = { id: 'inner', profile: 'flow', route: [['stage', 'work']] };
    const route = [
      ['stage', 'work'],
      ['stage', 'work'],
      ['from', 'inner'],
    ];
    const spec = trip({ invoke: { route, onError: undefined } });
    let calls = 0;
    const work = (packet) => ([2, 4].includes(++calls) ? boom() : packet);
    const opened = await rig.started({ spec, code: { ...tripCode().code, work, inner } });
    const { get, post } = consoleOn(opened);
    for (const [component, drawn] of [
      ['work#2', 'work%232'],
      ['inner/work', 'inner'],
    ]) {
      await opened.runner.handleDue();
      const view = await get('execution');
      const [{ packets, stages }] = view.invocations;
      const anchor = `component/booking/0/${drawn}`;
      expect([view.status, view.trouble.kind, view.canRetry]).to.eql(['parked', 'invocation', true]);
      expect([packets, stages[0].anchor]).to.eql([[{ component, anchor, count: 1 }], anchor]);
      expect(toDot(spec)).to.include(`"${anchor}"`);
      await post('retry');
    }
  });

  it('counts a compensation at the stage that it undoes', async () => {
    const { code } = tripCode({ hotel: boom, undo: (_, result) => result && boom() });
    const opened = await rig.started({ spec: trip(), code });
    await opened.runner.handleDue();
    const [{ status, packets, stages }] = (await consoleOn(opened).get('execution')).invocations;
    const anchor = 'component/booking/0/flight';
    expect([status, packets, stages[0].anchor]).to.eql([
      'compensating',
      [{ component: 'flight', anchor, count: 1 }],
      anchor,
    ]);
  });

  it('shows the packet that a stage or a compensation is stuck at, without its secrets', async () => {
    const { code } = tripCode({ flight: () => ({ pin: '4711', at: new Date(5) }), hotel: boom });
    const spec = trip({ invoke: { onError: undefined }, transitions: { login: { secret: ['pin'] } } });
    const undo = (_, result) => result && boom();
    const opened = await rig.open({ spec, code: { ...code, undo }, retry: { attempts: 1 } });
    await opened.one.start({ context: { city: 'Oslo' } });
    const { get, post, value } = consoleOn(opened);
    await opened.runner.handleDue();
    expect((await get('execution')).trouble).to.include({ kind: 'invocation', name: 'hotel' });
    expect((await value('packets', ['at hotel'])).members).to.eql([
      ['pin', { type: 'secret', text: '[secret]' }],
      ['at', { type: 'other', text: '1970-01-01T00:00:00.005Z' }],
    ]);

    await post('discard');
    await opened.runner.handleDue();
    expect((await get('execution')).trouble).to.include({ kind: 'compensation', name: 'flight' });
    expect((await value('packets', ['at flight', 'city'])).text).to.equal('Oslo');
    await post('discard');
    await opened.runner.handleDue();
    expect((await value('packets')).members).to.eql([]);
  });

  it('says when the next work is due that no worker has taken', async () => {
    const opened = await rig.started({ spec: notebook({ states: { a: { timer: { delay: '1m', to: 'b' } } } }) });
    const dueAt = async () => (await consoleOn(opened).get('execution')).dueAt;
    expect(await dueAt()).to.equal(1_060_000);
    await opened.one.enqueue('go');
    expect(await dueAt()).to.equal(1_000_000);
    await opened.runner.handleDue();
    expect(await dueAt()).to.equal(undefined);
  });

  it('counts the waiting packets of a fan-out, and links parent and child', async () => {
    const spec = mapping({ id: 'nameOf', count: 2 });
    const opened = await rig.open({ spec, others: [PARCEL], code: familyCode(PARCEL).code });
    await opened.one.start({ context: parcels(...upTo(90).map(String)) });
    await opened.runner.handleDue();
    const { get } = consoleOn(opened);
    const [{ packets, stages }] = (await get('execution')).invocations;
    expect(packets).to.eql([{ component: 'kid', anchor: 'component/working/0/kid', count: 90 }]);
    expect(stages[0].child).to.eql({ workflow: 'parcel', tenant: 'acme', id: '0' });
    expect((await get('execution', stages[0].child)).parent).to.eql({ workflow: 'mapping', tenant: 'acme', id: 'x' });
  });

  describe('with links that were copied from another store', () => {
    /** The link names the row of the next execution to start. */
    async function withCopiedLink() {
      const opened = await rig.open({ spec: mapping({ count: 1 }), others: [DOUBLE], code: familyCode(DOUBLE).code });
      await opened.one.start({ context: { items: [1] } });
      await rig.database.exec(`INSERT INTO ${rig.database.table('log')} VALUES (1, -2, '{}')`);
      return { ...opened, ...consoleOn(opened) };
    }

    it("takes no other tenant's execution for a child", async () => {
      const { runner, get } = await withCopiedLink();
      await runner.execution(DOUBLE, { tenantId: 'other', executionId: 'theirs' }).start({ input: 1 });
      expect(await get('children')).to.eql({ items: [] });
    });

    it('starts a child whose row gets the id in such a link', async () => {
      const { runner, get } = await withCopiedLink();
      await runner.handleDue();
      expect((await get('children')).items.map(({ status }) => status)).to.eql(['done']);
    });
  });

  it("pages through children that have ended, and keeps their links out of the parent's log", async () => {
    const opened = await rig.open({ spec: mapping({ count: 1 }), others: [DOUBLE], code: familyCode(DOUBLE).code });
    await opened.one.start({ context: { items: [...upTo(26), 'boom'] } });
    await opened.runner.handleDue();
    const { get, value } = consoleOn(opened);
    const first = await get('children');
    const second = await get('children', { after: first.next });
    expect([first.items.length, second.items.map(({ status }) => status), second.next]).to.eql([
      25,
      ['done', 'failed'],
      undefined,
    ]);
    expect((await value('result', [], { workflow: 'double', id: first.items[3].id })).text).to.equal('6');
    expect((await get('execution', { workflow: 'double', id: second.items[1].id })).failure).to.include({
      component: 'twice',
      anchor: 'component//0/twice',
    });
    expect((await logOf(opened.one)).map(({ number }) => number)).to.eql([1, 2, 3]);

    await opened.runner.removeFinished(DOUBLE);
    expect(await get('children')).to.eql({ items: [] });
    await opened.one.remove();
    expect(await rig.database.rows(`SELECT * FROM ${rig.database.table('log')}`)).to.eql([]);
  });
});
