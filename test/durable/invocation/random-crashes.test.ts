import { expect } from 'chai';
import fc from 'fast-check';
import { AsyncResource } from 'node:async_hooks';
import { fail } from 'stemflow';
import { testRunner } from 'stemflow/testing';
import { container } from 'tsyringe';
import { buildRoute, routeShapes } from '../../support/random-route';
import { interpret } from '../../support/reference-route';
import { sized } from '../../support/size';

/** Set ROUTE_RUNS and ROUTE_SEED for a longer hunt. */
const RUNS = {
  numRuns: Number(process.env.ROUTE_RUNS ?? sized({ quick: 40, full: 400 })),
  seed: Number(process.env.ROUTE_SEED ?? 5),
};
const JUMP_LIMIT = 3;
const inputs = fc.array(fc.nat(99), { minLength: 1, maxLength: 4 });
const dice = fc.array(fc.nat(59), { minLength: 31, maxLength: 31 });

/** A random route between a composer that splits a list and one that gathers the results. */
function flowAround(shape, input, odds) {
  const built = buildRoute(shape, { memos: true, odds });
  const outcomes = interpret(built, input, JUMP_LIMIT);
  // A packet that reaches the jump limit may be in an endless loop.
  fc.pre(outcomes !== undefined && outcomes.length < 40 && !outcomes.some(({ failed }) => failed?.startsWith('goto')));
  const route = [['composer', 'split', {}], ...built.route, ['composer', 'gather', { memo: [], flush: 'finish' }]];
  const code = {
    ...built.code,
    split: (list) => [list, null],
    gather: (one, all) => [[], [...all, one]],
    finish: (all) => [all],
  };
  return { spec: { id: 'random', profile: 'flow', route, routing: built.routing }, code };
}

/** Gives every stage of a spec, and of the flows that it includes, more options. */
function addToStages(value, options) {
  if (typeof value !== 'object' || value === null) return;
  if (value[0] === 'stage') Object.assign(value[2], options);
  else for (const inner of Object.values(value)) addToStages(inner, options);
}

/**
 * Opens a test runner whose handlers take a random number of turns, and which crashes as `shouldCrash` says after each
 * commit of the invocation. `wrapStage` stands between the runner and each stage.
 */
async function crashingRunner(
  { spec, code, others = [] },
  numbers,
  { wrapStage, shouldCrash, onCommit = () => () => undefined, more = {} },
) {
  let throws = 0;
  const roll = (sides) => numbers[throws++ % numbers.length] % sides;
  const slowly =
    (handler) =>
    (...args) => {
      const turns = roll(4);
      return turns === 0
        ? handler(...args)
        : Array.from({ length: turns })
            .reduce<Promise<unknown>>((last) => last.then(() => new Promise(setImmediate)), Promise.resolve())
            .then(() => handler(...args));
    };
  const services = container.createChildContainer();
  for (const [name, value] of Object.entries<any>({ ...code, ...more })) {
    const handler = name.startsWith('stage')
      ? wrapStage(name, slowly(value))
      : typeof value === 'function'
        ? slowly(value)
        : value;
    services.register(name, { useValue: handler });
  }
  const runner = await testRunner({ workflows: [spec, ...others], container: services, retry: { attempts: 1e6 } });
  await runner.query('CREATE TABLE written (key TEXT PRIMARY KEY)');

  const state = { crashes: 0, commitsSinceCrash: 0, recovered: Promise.resolve() };
  const crash = () => {
    state.crashes++;
    state.commitsSinceCrash = 0;
    state.recovered = runner.crash();
  };
  // No public call shows the moment of a commit.
  const { invocations } = (runner as any).context.store;
  const commit = invocations.commit.bind(invocations);
  invocations.commit = async (...args) => {
    const [life, committed] = [state.crashes, onCommit()];
    const status = await commit(...args);
    if (status !== undefined) committed();
    if (life === state.crashes && shouldCrash(++state.commitsSinceCrash, roll)) crash();
    return status;
  };

  async function finish(execution) {
    for (let rounds = 0; ; rounds++) {
      await runner.settle();
      await state.recovered;
      const { done, invocations: left = [], trouble } = await execution.summary();
      if (done && (left.length === 0 || trouble)) return;
      expect([rounds < 5000, trouble], 'rounds and trouble').to.eql([true, undefined]);
    }
  }
  return { runner, roll, crash, state, finish };
}

const outcomeOf = (promise) =>
  promise.then(
    (out) => ({ out }),
    (error) => ({ code: error.code }),
  );

describe('a durable run of a random route', function () {
  this.timeout(600_000);

  it('gives the result of flow.call, runs no finished stage again and gives no key two packets, whenever it crashes', async () => {
    let [crashes, successes] = [0, 0];
    const property = fc.asyncProperty(routeShapes, inputs, dice, async (shape, input, numbers) => {
      const flow = flowAround(shape, input, 211);
      const [packets, finished, faults] = [new Map(), new Set(), []];
      const returned = new Map();
      let [settled, isDurable, writes] = [[], false, 0];

      const wrapStage = (name, handler) => async (packet, step) => {
        if (!isDurable) return handler(packet, step);
        const [{ key, signal }, life] = [step, rig.state.crashes];
        if (finished.has(key)) faults.push(`${name} ran again`);
        if ((packets.get(key) ?? `${name} ${packet}`) !== `${name} ${packet}`) faults.push(`${name} shared a key`);
        packets.set(key, `${name} ${packet}`);
        const result = await handler(packet, step);
        if (!signal.aborted && step.attempt < 3 && rig.roll(5) === 0) rig.crash();
        // The key is the table's primary key, so a write that ran twice would fail its stage.
        if (name.length % 2 === 0) {
          step.inTransaction((tx) => tx.query('INSERT INTO written VALUES ($1)', [key]));
          step.afterCommit(() => (finished.add(key), writes++));
        } else returned.set(name, [...(returned.get(name) ?? []), [life, key]]);
        return result;
      };
      const rig = await crashingRunner(flow, numbers, {
        wrapStage,
        // The first commit after a crash only counts the try, so to crash after each of those would get nowhere.
        shouldCrash: (commits, roll) => commits > 1 || roll(4) === 0,
        onCommit() {
          const keys = settled.filter(([life]) => life === rig.state.crashes);
          settled = [];
          return () => keys.forEach(([, key]) => finished.add(key));
        },
      });
      const { runner } = rig;
      const expected = await outcomeOf(runner.engine.flow(flow.spec).call(input));
      for (let turns = 0; turns < 10; turns++) await new Promise(setImmediate);

      isDurable = true;
      runner.engine.on('stage', ({ name, error }) => {
        const call = error ? undefined : returned.get(name)?.shift();
        if (call) settled.push(call);
      });
      const execution = runner.execution(flow.spec);
      await execution.start({ input });
      await rig.finish(execution);
      expect(await outcomeOf(execution.result())).to.eql(expected);
      expect(faults).to.eql([]);
      expect((await runner.query('SELECT * FROM written')).rows.length).to.be.at.least(writes);
      if ('out' in expected) expect((await runner.query('SELECT * FROM stemflow_packets')).rows).to.eql([]);
      await runner.close();
      crashes += rig.state.crashes;
      if ('out' in expected) successes++;
    });
    await fc.assert(property, RUNS);
    expect([crashes > RUNS.numRuns, successes > RUNS.numRuns / 2], `${crashes} crashes, ${successes} successes`).to.eql(
      [true, true],
    );
  });

  it('compensates each stage that was begun and no other, latest first, after a failure or cancellation at any point', async () => {
    let compensations = 0;
    const ending = fc.record({ at: fc.nat(5), how: fc.constantFrom('throw', 'fail', 'cancel') });
    const property = fc.asyncProperty(routeShapes, inputs, dice, ending, async (shape, input, numbers, { at, how }) => {
      const flow = flowAround([{ type: 'stage', count: 2 }, ...shape], input, Infinity);
      addToStages([flow.spec, flow.code], { compensate: 'undo' });
      const [begun, refused, undone] = [new Map(), new Set(), []];
      let [running, culprit, wasCancelled] = [0, undefined, false];

      const wrapStage = (_name, handler) => async (packet, step) => {
        expect(undone, 'a stage ran after a compensation').to.eql([]);
        if (!begun.has(step.key)) begun.set(step.key, { packet });
        if (begun.size > at) culprit ??= step.key;
        running++;
        try {
          const result = await handler(packet, step);
          if (step.key === culprit && how === 'throw') throw new Error('boom');
          if (step.key === culprit && how === 'fail') return (refused.add(step.key), fail('no'));
          if (step.key === culprit) wasCancelled ||= await execution.cancel();
          begun.get(step.key).result = result ?? packet;
          return result;
        } finally {
          running--;
        }
      };
      async function undo(packet, result, { key, inTransaction }) {
        undone.push({ key, packet, result, running });
        inTransaction((tx) => tx.query('INSERT INTO written VALUES ($1)', [key]));
        if (rig.roll(3) === 0 && undone.filter((call) => call.key === key).length < 3) rig.crash();
      }
      const shouldCrash = (_, roll) => undone.length > 0 && roll(2) === 0;
      const rig = await crashingRunner(flow, numbers, { wrapStage, shouldCrash, more: { undo } });
      const execution = rig.runner.execution(flow.spec);
      await execution.start({ input });
      await rig.finish(execution);

      const outcome = await outcomeOf(execution.result());
      const { rows } = await rig.runner.query('SELECT key FROM written ORDER BY rowid');
      await rig.runner.close();
      if (culprit !== undefined) expect(outcome).to.eql({ code: wasCancelled ? 'cancelled' : 'action_failed' });
      const expected = 'out' in outcome ? [] : [...begun.keys()].filter((key) => !refused.has(key)).reverse();
      expect(rows.map(({ key }) => key)).to.eql(expected);
      for (const { key, ...call } of undone) expect(call).to.eql({ result: undefined, ...begun.get(key), running: 0 });
      compensations += rows.length;
    });
    await fc.assert(property, RUNS);
    expect(compensations).to.be.above(RUNS.numRuns);
  });

  it('starts each child once and leaves none running, whenever it crashes or is cancelled', async () => {
    const kid = { id: 'kid', profile: 'flow', route: [['stage', 'stageOfKid']] };
    const plan = fc.record({ count: fc.integer({ min: 1, max: 3 }), cancelAt: fc.nat(24), failing: fc.nat(9) });
    const outcomes = new Set();
    const property = fc.asyncProperty(inputs, dice, plan, async (input, numbers, { count, cancelAt, failing }) => {
      const route = [
        ['composer', 'split', {}],
        ['child', 'kid', { count, compensate: 'undo' }],
        ['stage', 'stageAfter', { count: 2 }],
        ['composer', 'gather', { memo: [], flush: 'finish' }],
      ];
      const code = {
        kid,
        split: (list) => [list.map((n, index) => ({ n, index })), null],
        stageOfKid: ({ n, index }) => (index === failing ? Promise.reject(new Error('boom')) : 2 * n),
        stageAfter: (n) => n + 1,
        gather: (one, all) => [[], [...all, one]],
        finish: (all) => [all],
        undo: ({ index }, _, { inTransaction }) =>
          inTransaction((tx) => tx.query('INSERT INTO written VALUES ($1)', [String(index)])),
      };
      let [commits, cancelled] = [0, Promise.resolve(false)];
      const flow = { spec: { id: 'parent', profile: 'flow', route }, code, others: [kid] };
      const rig = await crashingRunner(flow, numbers, {
        wrapStage: (_name, handler) => handler,
        shouldCrash: (sinceCrash, roll) => commits < 60 && (sinceCrash > 1 || roll(2) === 0),
        onCommit: () => () => void (++commits === cancelAt && (cancelled = outside(() => execution.cancel()))),
      });
      const outside = AsyncResource.bind((work) => work());
      const execution = rig.runner.execution(flow.spec);
      await execution.start({ input });
      await rig.finish(execution);
      const wasCancelled = await cancelled;
      const { items } = await rig.runner.list(kid);
      for (const { executionId } of items) await rig.finish(rig.runner.execution(kid, { executionId }));

      const outcome = await outcomeOf(execution.result());
      const { rows } = await rig.runner.query('SELECT key FROM written ORDER BY key');
      const packets = (await rig.runner.query('SELECT * FROM stemflow_packets')).rows;
      const isKeptForRetry = (await execution.summary()).trouble !== undefined;
      await rig.runner.close();
      const failure = wasCancelled ? 'cancelled' : failing < input.length ? 'action_failed' : undefined;
      expect(outcome).to.eql(failure ? { code: failure } : { out: input.map((n) => 2 * n + 1) });
      expect(items.filter(({ done }) => !done)).to.eql([]);
      expect([items.length <= input.length, isKeptForRetry, packets]).to.eql([true, false, []]);
      expect(rows.length, 'compensations').to.equal(failure ? items.length : 0);
      outcomes.add(failure);
    });
    await fc.assert(property, RUNS);
    expect(outcomes.size).to.equal(3);
  });
});
