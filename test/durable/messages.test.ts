import { expect } from 'chai';
import { engineWith } from '../support/checkpoint-rig';
import { DOUBLE, familyCode } from '../support/family';
import { boom, idsOf, linesOf, logOf, notebook, alwaysOnEachStore, rejected, seenBy, upTo } from '../support/store-rig';
import { until } from '../support/wait';

const spec = notebook({ events: { tell: { action: 'tell' } }, states: { a: { entry: 'enter' } } });
const enter = () => undefined;

alwaysOnEachStore('step.enqueue and step.start', (rig) => {
  async function telling(tell, code = {}) {
    const opened = await rig.started({
      spec,
      others: [DOUBLE],
      code: { ...familyCode(DOUBLE).code, tell, enter, ...code },
    });
    await opened.named('y').start({ context: {} });
    return opened;
  }

  it('queue copies in order with their event, and nothing if that fails', async () => {
    const { runner, one, named } = await telling((_, { enqueue, payload, inTransaction }) => {
      const sent = { at: new Date(0) };
      enqueue(spec, 'y', 'note', sent);
      sent.at = undefined;
      enqueue(spec, 'y', 'note', 2);
      enqueue(spec, 'x', 'note', 'self');
      if (payload === 'throw') boom();
      if (payload === 'write') inTransaction(boom);
    });
    for (const payload of ['throw', 'write', 'ok']) await one.send('tell', payload);
    await runner.handleDue();
    expect([await seenBy(named('y')), await seenBy(one)]).to.deep.equal([[{ at: new Date(0) }, 2], ['self']]);
  });

  it("log and report at the sender an unknown execution, another tenant's, and an id that is taken", async () => {
    const { engine, one, named } = await telling((_, { enqueue, start }) => {
      enqueue(spec, 'z', 'note');
      start(spec, { executionId: 'y' });
    });
    await named('z', 'other').start({ context: {} });
    const heard = [];
    engine.on('error', ({ error, executionId }) => heard.push([executionId, error.code]));
    expect((await one.send('tell')).status).to.equal('ok');
    expect(await linesOf(one)).to.deep.equal(['send tell ok', 'step enqueue:note error', 'step start:notebook error']);
    expect(heard).to.deep.equal([
      ['x', 'unknown_execution'],
      ['x', 'already_started'],
    ]);
    expect((await named('z', 'other').summary()).queued).to.equal(0);
  });

  it('start machines and flows with the event, and give their ids', async () => {
    const entered = [];
    const { runner, one, named } = await telling(
      (_, { start, enqueue }) => {
        const ids = [start(spec, { context: { seen: [0] } }), start(spec), start(DOUBLE, { input: 4 })];
        enqueue(spec, ids[0], 'note', 1);
        return { ids };
      },
      {
        enter: (_, { afterCommit, executionId, parent }) => void afterCommit(() => entered.push([executionId, parent])),
      },
    );
    const { ids } = (await one.send('tell')).runtime.context;
    expect(entered.slice(2)).to.deep.equal([
      [ids[0], undefined],
      [ids[1], undefined],
    ]);
    await runner.handleDue();
    expect([
      await seenBy(named(ids[0])),
      await runner.execution(DOUBLE, { executionId: ids[2] }).result(),
    ]).to.deep.equal([[0, 1], 8]);
  });

  it('fail the event on a start that fails or never ends, and on bad arguments', async () => {
    const cases = {
      'could not start': (step) => step.start(spec, { context: { is: 'bad' } }),
      'deeper than 100': (step) => step.start(spec, { context: { is: 'endless' } }),
      'not among': (step) => step.enqueue(notebook(), 'y', 'note'),
      'executionId cannot be stored': (step) => step.enqueue(spec, undefined, 'note'),
      'payload.f': (step) => step.enqueue(spec, 'y', 'note', { f: boom }),
      "no option 'tenantId'": (step) => step.start(spec, { tenantId: 'other' }),
      'not a flow': (step) => step.start(spec, { input: 1 }),
    };
    const { runner, one } = await telling((_, step) => void cases[step.payload](step), {
      enter: ({ is }, { start }) => void (is === 'bad' ? boom() : is === 'endless' && start(spec, { context: { is } })),
    });
    for (const text of Object.keys(cases)) expect((await one.send('tell', text)).error.message).to.contain(text);
    expect(idsOf(await runner.list(spec))).to.deep.equal(['x', 'y']);
  });

  it('commit with the try of a stage that succeeds, and with a compensation', async () => {
    const route = [
      ['stage', 'tell', { retry: 2, compensate: 'undo' }],
      ['stage', 'boom'],
    ];
    const flow = { id: 'teller', profile: 'flow', route };
    const code = {
      boom,
      enter,
      tell: (_, { enqueue, attempt }) => void (enqueue(spec, 'x', 'note', attempt), attempt === 1 && boom()),
      undo: (_, __, { enqueue }) => enqueue(spec, 'x', 'note', 'undone'),
    };
    const { runner, one } = await rig.started({ spec, others: [flow], code });
    await runner.execution(flow).start({ input: 0 });
    await runner.handleDue();
    expect(await seenBy(one)).to.deep.equal([2, 'undone']);
  });

  it('arrive once and in order when executions tell each other at once, on two workers', async () => {
    const ids = ['x', 'y', 'z'];
    const tell = (_, { enqueue, executionId, payload }) => {
      for (const id of executionId === 'y' ? ids : ids.toReversed()) enqueue(spec, id, 'note', [executionId, payload]);
    };
    const [a, b] = [await telling(tell), await rig.open({ spec, code: { tell, enter } })];
    await a.named('z').start({ context: {} });
    await Promise.all([a.runner.work(), b.runner.work()]);
    await Promise.all(
      ids.map(async (id, index) => {
        for (const n of upTo(6)) expect((await [a, b][index % 2].named(id).send('tell', n)).status).to.equal('ok');
      }),
    );
    for (const id of ids) {
      await until(async () => (await seenBy(a.named(id))).length >= 18);
      const seen = await seenBy(a.named(id));
      for (const from of ids)
        expect(seen.filter(([sender]) => sender === from).map(([, n]) => n)).to.deep.equal(upTo(6));
    }
  });
});

describe('step.enqueue and step.start with no runner', () => {
  it('fail the event, and say what to use', async () => {
    const engine = engineWith({
      hook: enter,
      note: enter,
      enter,
      tell: (_, step) => void step[step.payload](spec, 'y', 'note'),
    });
    const { runtime } = await engine.init(spec);
    for (const method of ['enqueue', 'start'])
      expect((await engine.handleEvent(runtime, 'tell', method)).error.message).to.match(
        /needs a Runner.*stemflow\/testing/,
      );
  });
});

alwaysOnEachStore('starting if absent', (rig) => {
  const open = (code = {}) => rig.open({ spec, code: { enter, tell: boom, ...code } });
  const start = { context: { seen: ['start'] } };

  it('gives the one execution to all who race with ifAbsent', async () => {
    const all = [await open(), await open(), await open()];
    const results = await Promise.all(all.map(({ one }, n) => one.start({ context: { n }, ifAbsent: true })));
    expect(results.filter(({ repeated }) => !repeated)).to.have.length(1);
    expect(new Set(results.map(({ runtime }) => runtime.context.n)).size).to.equal(1);
    await rejected(all[0].one.start(), 'already_started');
  });

  for (const method of ['send', 'enqueue']) {
    it(`starts once when several ${method} with start, and loses no event`, async () => {
      let starts = 0;
      const enter = (_, { afterCommit }) => void afterCommit(() => starts++);
      const all = [await open({ enter }), await open({ enter }), await open({ enter })];
      await Promise.all(all.map(({ one }, n) => one[method]('note', n, { start, idempotencyKey: `k${n}` })));
      const { runner, one } = all[0];
      for (const n of upTo(3))
        expect((await one[method]('note', n, { start, idempotencyKey: `k${n}` })).repeated).to.equal(true);
      await runner.handleDue();
      expect([(await seenBy(one)).toSorted(), starts]).to.deep.equal([[0, 1, 2, 'start'], 1]);
      expect((await logOf(one)).map(({ number, event }) => `${number} ${event}`)).to.deep.equal([
        '1 init',
        '2 note',
        '3 note',
        '4 note',
      ]);
    });
  }

  it("delivers the entry hooks' messages and starts before those of the sent event", async () => {
    const enter = (_, { executionId, start, enqueue }) => {
      if (executionId !== 'x') return;
      start(spec, { executionId: 'y' });
      enqueue(spec, 'y', 'note', 1);
    };
    const { runner, one, named } = await open({ enter, tell: (_, { enqueue }) => enqueue(spec, 'y', 'note', 2) });
    await one.send('tell', 1, { start });
    await runner.handleDue();
    expect(await seenBy(named('y'))).to.deep.equal([1, 2]);
  });

  it('stores nothing if the start or the sent event fails', async () => {
    const { one } = await open({
      enter: ({ isBad }) => void (isBad && boom()),
      tell: (_, step) => void step.inTransaction(boom),
    });
    const bad = { start: { context: { isBad: true } } };
    expect((await one.send('note', 1, bad)).error.code).to.equal('initial_entry_action_failed');
    await rejected(one.enqueue('note', 1, bad), 'initial_entry_action_failed');
    expect((await one.send('nothing', 1, { start })).error.code).to.equal('unknown_event');
    expect((await one.send('tell', 1, { start })).error.code).to.equal('action_failed');
    await rejected(one.send('note', 1, { start: { contxt: {} } }), 'invalid_argument');
    expect(await one.get()).to.equal(undefined);
  });
});
