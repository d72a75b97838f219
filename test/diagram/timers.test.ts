import { expect } from 'chai';
import { arrowsOf, readMermaid, textsOf } from './read-back';

describe('the diagram of a state that keeps a calendar', () => {
  it('names the method or the schedule of each timer, and the events that are deferred', async () => {
    const timer = [
      { at: 'ends', to: 'b' },
      { cron: '*/5 2 * * MON#2', timeZone: 'Europe/Berlin', to: 'c' },
    ];
    const states = { a: { timer, defer: 'go' }, b: {}, c: {} };
    const transitions = { go: { from: 'b', to: 'c' } };
    const picture = await readMermaid({ id: 'm', profile: 'fsm', initialState: 'a', states, transitions });
    expect(arrowsOf(picture)).to.include.members(['a -> b: at ends', 'a -> c: cron */5 2 * * MON#2 (Europe/Berlin)']);
    expect(textsOf(picture)).to.include('a\ndefer / go');
  });
});
