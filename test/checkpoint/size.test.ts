import { expect } from 'chai';
import { after, engineWith, refusal, stored } from '../support/checkpoint-rig';
import { DOOR, PLAYER, sampleEngine, SIGN_UP, TILL } from '../support/checkpoint-samples';
import { sized } from '../support/size';

describe('the size of a checkpoint', () => {
  it('is limited to the byte, on saving and on restoring', () => {
    const options = { executionId: 'x', context: { text: '€\u0001'.repeat(500), dates: [new Date(0), undefined] } };
    const save = (engine) => JSON.stringify(engine.checkpoint(engine.sync.init(DOOR, options).runtime));
    const text = save(engineWith());
    const [fits, tight] = [0, 1].map((less) => engineWith({}, { sizeLimit: Buffer.byteLength(text) - less }));
    expect(fits.restore(DOOR, save(fits)).context).to.deep.equal(options.context);
    for (const act of [
      () => save(tight),
      () => tight.restore(DOOR, text),
      () => tight.restore(DOOR, JSON.parse(text)),
    ]) {
      expect(refusal(act, 'limit_exceeded').message).to.include('sizeLimit');
    }
  });

  it('counts the notes of a checkpoint that is read', () => {
    const engine = engineWith({}, { sizeLimit: 20_000 });
    const checkpoint = stored(engine, engine.sync.init(DOOR, { context: { a: null } }).runtime);
    const types = new Array(2000).fill({ path: ['context', 'a'], type: 'undefined' });
    refusal(() => engine.restore(DOOR, { ...checkpoint, types }), 'limit_exceeded');
  });

  it('stops a value that doubles by sharing', () => {
    const engine = engineWith({}, { sizeLimit: 100_000 });
    const value = Array.from({ length: 60 }).reduce((inner) => [inner, inner], 1);
    refusal(() => engine.checkpoint(engine.sync.init(DOOR, { context: { value } }).runtime), 'limit_exceeded');
  });

  const LOOPING = { ...SIGN_UP, transitions: { restart: { to: 'account' } } };
  for (const [name, definition, events, rounds] of [
    sized({
      quick: ['ten thousand events of a machine', DOOR, ['push', 'pull'], 5000],
      full: ['a million events of a machine', DOOR, ['push', 'pull'], 500_000],
    }),
    ['a statechart with history, timers and a memo', PLAYER, ['play', 'sleep', 'wake', 'pause'], 5000],
    ['a wizard that goes back and starts again', LOOPING, ['next', 'next', 'back', 'restart'], 5000],
    ['a flow', TILL, [['call', 0]], 5000],
  ]) {
    it(`stays flat over ${name}`, () => {
      const engine = sampleEngine();
      let { runtime } = engine.sync.init(definition);
      const sizeAfter = (count) => {
        for (let round = 0; round < count; round++) runtime = after(engine, runtime, ...events);
        return JSON.stringify(engine.checkpoint(runtime)).length;
      };
      const early = sizeAfter(200);
      expect(sizeAfter(rounds)).to.be.within(early, early + 10);
    });
  }

  it('stays flat over failed events, each with a long name of its own', () => {
    const engine = sampleEngine();
    let { runtime } = engine.sync.init(DOOR);
    let serial = 100_000;
    const sizeAfter = (count) => {
      while (count-- > 0) runtime = engine.sync.handleEvent(runtime, String(serial++).repeat(100)).runtime;
      return JSON.stringify(engine.checkpoint(runtime)).length;
    };
    expect(sizeAfter(200)).to.equal(sizeAfter(3000));
  });

  it('shrinks to the historyLimit of the engine that restores', () => {
    const engine = sampleEngine();
    const runtime = after(engine, engine.sync.init(DOOR).runtime, 'push', 'pull', 'push');
    const short = sampleEngine({ historyLimit: 1 }).restore(DOOR, stored(engine, runtime));
    for (const log of ['history', 'trace', 'breakpointHits']) expect(short[log]).to.deep.equal(runtime[log].slice(-1));
  });
});
