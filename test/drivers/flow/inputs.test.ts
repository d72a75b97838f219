import { expect } from 'chai';
import { EventEmitter, getEventListeners, on } from 'node:events';
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { collect, flowOf, rejectionOf, settle } from '../../support/flow-rig';

const through = (work) => flowOf(['stage', 'work', { count: 2 }], { work });
const pass = async (packet) => packet;

/** Each gives one packet and then stays silent, as a live connection may. */
const INPUTS = {
  'a web stream'() {
    let cancels = 0;
    const input = new ReadableStream({ start: (feed) => feed.enqueue('a'), cancel: () => void cancels++ });
    return { input, isReleased: () => cancels === 1 && !input.locked };
  },
  'a Node stream'() {
    const input = new PassThrough({ objectMode: true });
    input.write('a');
    return { input, isReleased: () => input.destroyed };
  },
  'events.on'() {
    const emitter = new EventEmitter();
    const input = on(emitter, 'packet');
    emitter.emit('packet', 'a');
    return { input, isReleased: () => emitter.eventNames().length === 0 };
  },
  readline() {
    const text = new PassThrough();
    const input = createInterface({ input: text });
    // Later, since readline drops the lines that come before it is iterated.
    process.nextTick(() => text.write('a\n'));
    return { input, isReleased: () => input.listenerCount('line') === 0 };
  },
  'another flow over a web stream'() {
    const { input, isReleased } = INPUTS['a web stream']();
    return { input: through(pass).stream(input), isReleased };
  },
};

const ENDINGS = {
  async 'the reader leaves'(input, { signal }) {
    for await (const packet of through(pass).stream(input, { signal })) if (packet !== undefined) break;
  },
  async 'the signal aborts'(input, controller) {
    const reason = rejectionOf(collect(through(pass).stream(input, { signal: controller.signal })));
    await settle();
    controller.abort('enough');
    expect(await reason).to.equal('enough');
  },
  async 'the signal had aborted before'(input, controller) {
    controller.abort('enough');
    expect(await rejectionOf(collect(through(pass).stream(input, { signal: controller.signal })))).to.equal('enough');
  },
  async 'a stage fails'(input, { signal }) {
    const results = through(() => Promise.reject(new Error('no'))).stream(input, { signal });
    expect((await rejectionOf(collect(results))).code).to.equal('action_failed');
  },
  async 'the stream is closed unread'(input, { signal }) {
    await through(pass).stream(input, { signal }).return();
  },
};

describe('a silent input of a stream', () => {
  for (const [kind, open] of Object.entries(INPUTS)) {
    for (const [when, end] of Object.entries(ENDINGS)) {
      it(`is released, and the signal too, when it is ${kind} and ${when}`, async () => {
        const { input, isReleased } = open();
        const controller = new AbortController();
        await end(input, controller);
        await settle();
        expect([isReleased(), getEventListeners(controller.signal, 'abort')]).to.deep.equal([true, []]);
      });
    }
  }
});

describe('a web stream as an input', () => {
  it('is unlocked when it ends, and when it fails', async () => {
    const whole = ReadableStream.from([1, 2]);
    const broken = new ReadableStream({ pull: (feed) => feed.error('cut') });
    expect(await collect(through(pass).stream(whole))).to.deep.equal([1, 2]);
    expect(await rejectionOf(collect(through(pass).stream(broken)))).to.equal('cut');
    expect([whole.locked, broken.locked]).to.deep.equal([false, false]);
  });

  it('is left alone, as is the signal, by a stream that nobody reads', async () => {
    const { input } = INPUTS['a web stream']();
    const { signal } = new AbortController();
    through(pass).stream(input, { signal });
    await settle();
    expect([input.locked, getEventListeners(signal, 'abort')]).to.deep.equal([false, []]);
  });

  it('is read through an iterator of its own, if it has one', async () => {
    const input = Object.assign(ReadableStream.from([1]), {
      async *[Symbol.asyncIterator]() {
        yield 'own';
      },
    });
    expect(await collect(through(pass).stream(input))).to.deep.equal(['own']);
  });
});
