import { expect } from 'chai';
import { logOf, onEachStore, upTo } from '../support/store-rig';

const refused = () => Object.assign(new Error('connect to port 443'), { code: 'ECONNREFUSED' });
const endless = (): Error => Object.defineProperty(new Error('x'.repeat(1e6)), 'cause', { get: endless });
const circular = Object.assign(new Error('round'), { cause: undefined });
circular.cause = circular;

onEachStore('what is stored of a failure', (rig) => {
  async function storedMessage(thrown) {
    const { runner, one } = await rig.started({ hook: () => Promise.reject(thrown), retry: { attempts: 1 } });
    await one.enqueue('go');
    await runner.handleDue();
    const { message } = (await one.summary()).trouble.error;
    expect([(await logOf(one)).at(-1).error.message, (await one.get()).errors[0].message]).to.eql([message, message]);
    return message.replace("The action hook 'hook' failed: ", '');
  }

  const REASONS = [
    ['an error with no more to say', new Error('boom'), 'boom'],
    [
      'an AggregateError',
      new AggregateError([refused(), 'timed out']),
      'connect to port 443; timed out (caused by: ECONNREFUSED)',
    ],
    [
      'a failed fetch',
      new TypeError('fetch failed', { cause: refused() }),
      'fetch failed (caused by: connect to port 443; ECONNREFUSED)',
    ],
    ['an object with a code', { code: 'ECONNREFUSED' }, 'ECONNREFUSED'],
    [
      "an HTTP client's error",
      Object.assign(new Error('Request failed'), { status: 503 }),
      'Request failed (caused by: code 503)',
    ],
    ['an error that is its own cause', circular, 'round'],
  ] as const;
  for (const [what, thrown, message] of REASONS) {
    it(`gives the reason of ${what}`, async () => expect(await storedMessage(thrown)).to.equal(message));
  }

  it('is bounded, however long and many the causes are', async () => {
    expect(await storedMessage(new AggregateError(upTo(1000).map(endless)))).to.have.length.within(1900, 2000);
  });

  it("cuts an event's name, as the runtime does", async () => {
    const { runner, one } = await rig.started();
    await one.send('x'.repeat(100_000));
    await one.enqueue('y'.repeat(100_000));
    await runner.handleDue();
    expect((await logOf(one)).slice(1).map(({ event }) => event)).to.eql(['x'.repeat(200), 'y'.repeat(200)]);
  });
});
