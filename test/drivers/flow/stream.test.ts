import { expect } from 'chai';
import { getEventListeners } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { collect, countingSource, flowOf, gate, rejectionOf, settle } from '../../support/flow-rig';

const through = (work, options = {}) => flowOf(['stage', 'work', options], { work });
const sink = (into) => new Writable({ objectMode: true, write: (packet, _, done) => (into.push(packet), done()) });

function refuseTwo(n) {
  if (n === 2) throw new Error('two');
}

describe('a stream that ends early', () => {
  it('closes the source and aborts step.signal when the reader leaves', async () => {
    const { stage, held } = gate();
    const source = countingSource();
    for await (const packet of through((n, step) => (n === 0 ? n : stage(n, step))).stream(source)) {
      if (packet === 0) break;
    }
    expect(source.closed).to.equal(true);

    const reader = through(stage, { count: 2 }).stream(countingSource());
    const first = reader.next();
    held.get(0).resolve();
    await first;
    await reader.return();
    expect(held.get(1).signal.aborted).to.equal(true);
    held.get(1).reject(new Error('late'));
    await settle();
  });

  it('closes the source in engine.sync too', () => {
    const source = countingSource();
    const [first] = through(() => 'x').syncFlow.stream(source);
    expect([first, source.read, source.closed]).to.deep.equal(['x', 1, true]);
  });

  it('throws the reason of an abort without waiting for handlers or a silent Node stream', async () => {
    const controller = new AbortController();
    const input = new PassThrough({ objectMode: true });
    input.write(1);
    const result = rejectionOf(collect(through(gate().stage).stream(input, { signal: controller.signal })));
    await settle();
    controller.abort('enough');
    expect([await result, input.destroyed]).to.deep.equal(['enough', true]);
  });

  it('reads nothing when the signal has already aborted', async () => {
    const source = countingSource();
    const reason = await rejectionOf(collect(through(refuseTwo).stream(source, { signal: AbortSignal.abort('no') })));
    expect([reason, source.read]).to.deep.equal(['no', 0]);
  });

  it('leaves no listener on the signal, however it ends', async () => {
    const { signal } = new AbortController();
    const { call, stream } = through(async (n) => refuseTwo(n));
    await Promise.allSettled([1, 2].flatMap((n) => [call(n, { signal }), collect(stream([n], { signal }))]));
    const reader = stream([1, 1], { signal });
    await reader.next();
    await reader.return();
    expect(getEventListeners(signal, 'abort')).to.deep.equal([]);
  });
});

describe('a failure in a stream', () => {
  it('comes after the earlier results, names the component and closes the source', async () => {
    const [source, seen] = [countingSource(), []];
    const error = await rejectionOf(collect(through(async (n) => refuseTwo(n), { count: 4 }).stream(source), seen));
    expect(error).to.include({ code: 'action_failed', component: 'work', packet: 2 });
    expect([error.cause.message, seen, source.closed]).to.deep.equal(['two', [0, 1], true]);
  });

  it('goes to onError in its place, and the stream goes on', async () => {
    const seen = [];
    const onError = (error) => settle().then(() => seen.push(error.cause.message));
    expect(await collect(through(refuseTwo).stream([1, 2, 3], { onError }), seen)).to.deep.equal([1, 'two', 3]);
  });

  it('ends the stream when onError rejects', async () => {
    const results = through(refuseTwo).stream([2, 3], { onError: () => Promise.reject('stop') });
    expect(await rejectionOf(collect(results))).to.equal('stop');
  });

  for (const ordered of [true, false]) {
    it(`of the source itself comes after the packets already read (ordered: ${ordered})`, async () => {
      function* broken() {
        yield* [1, 2];
        throw 'disk';
      }
      const seen = [];
      const results = through(() => settle(), { count: 4 }).stream(broken(), { ordered, onError() {} });
      expect([await rejectionOf(collect(results, seen)), seen]).to.deep.equal(['disk', [1, 2]]);
    });
  }
});

describe('a stream among Node streams', () => {
  it('is a step of stream.pipeline', async () => {
    const seen = [];
    await pipeline(Readable.from([1, 2, 3]), through(async (n) => n * 2, { count: 2 }).stream, sink(seen));
    expect(seen).to.deep.equal([2, 4, 6]);
  });

  for (const [kind, work] of Object.entries({ sync: refuseTwo, async: async (n) => refuseTwo(n) })) {
    it(`fails the pipeline with the error of a ${kind} stage`, async () => {
      const input = Readable.from(countingSource());
      const error = await rejectionOf(pipeline(input, through(work).stream, sink([])));
      expect([error.component, input.destroyed]).to.deep.equal(['work', true]);
    });
  }

  it('destroys the input when the destination fails', async () => {
    const input = Readable.from(countingSource());
    const full = new Writable({ objectMode: true, write: (_packet, _, done) => done(new Error('full')) });
    const error = await rejectionOf(pipeline(input, through(settle).stream, full));
    expect([error.message, input.destroyed]).to.deep.equal(['full', true]);
  });
});

describe('the arguments of stream', () => {
  const { stream, call } = through(refuseTwo);
  const mistakes = [
    [7, {}, /takes an iterable/],
    [[], { orderd: false }, /Did you mean 'ordered'/],
    [[], { ordered: 'false' }, /'ordered' must be true or false/],
    [[], { onError: 'skip' }, /'onError' must be a function/],
    [[], { signal: new AbortController() }, /'signal' must be an AbortSignal/],
  ];
  for (const [input, options, message] of mistakes) {
    it(`are refused at once with ${message}`, () => expect(() => stream(input, options)).to.throw(message));
  }

  it('are checked for call as well', async () => {
    expect((await rejectionOf(call(1, { signal: new AbortController() }))).code).to.equal('invalid_argument');
  });
});
