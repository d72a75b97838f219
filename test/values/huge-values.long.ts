import { expect } from 'chai';
import { execFileSync } from 'node:child_process';
import { WITH_TYPESCRIPT } from '../support/typescript-process';

describe('a huge value, in a process with 512 MB', () => {
  let outcomes;
  before(() => {
    const args = ['--max-old-space-size=512', ...WITH_TYPESCRIPT, require.resolve('./huge-values-process.ts')];
    outcomes = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 100_000 }));
  });

  const expectAll = (shape, outcome, others = {}) => {
    const expected = { checkpoint: outcome, restore: outcome, payload: outcome, form: outcome, input: outcome };
    for (const [walk, each] of Object.entries({ freeze: 'ok', ...expected, send: outcome, ...others }))
      expect(outcomes[`${shape}: ${walk}`], `${shape}: ${walk}`).to.equal(each);
  };

  it('is refused by sizeLimit if it doubles by sharing, except where it stays shared', () => {
    expectAll('doubling lists', 'sizeLimit');
    expectAll('doubling nested classes', 'sizeLimit');
    expectAll('doubling maps', 'sizeLimit', { restore: 'not JSON' });
  });

  it('is refused by sizeLimit if it is an endless list of holes', () => expectAll('holes', 'sizeLimit'));

  it('is refused by its depth if it is deep', () => expectAll('deep', 'deeper'));

  it('is read if it is only wide', () => {
    expectAll('wide', 'ok');
    expect(outcomes).to.include({ 'unknown fields': 'should not exist', 'a long key over a long list': 'ok' });
  });

  it('is refused as a checkpoint that nests without end, or repeats its notes', () => {
    expect(outcomes).to.include({
      'open brackets': 'deeper',
      'closed brackets': 'deeper',
      'brackets in a text': 'ok',
      'repeated notes': 'sizeLimit',
    });
  });
});
