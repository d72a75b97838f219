import { expect } from 'chai';
import fc from 'fast-check';
import { distance } from '../../lib/platform/levenshtein';
import { distance as distanceInBrowser } from '../../lib/platform/levenshtein.browser';
import { ms } from '../../lib/platform/ms';
import { ms as msInBrowser } from '../../lib/platform/ms.browser';

describe("a browser's stand-ins for packages", () => {
  const agree = (values, onNode, inBrowser) =>
    fc.assert(
      fc.property(values, (args: any[]) => void expect(inBrowser(...args)).to.equal(onNode(...args))),
      { seed: 7, numRuns: 5000 },
    );

  it('reads durations alike', () => {
    const units = 'ms msec millisecond s sec second m min minute h hr hour d day w wk week y yr year mo month'.split(
      ' ',
    );
    const parts = [
      ['0', '5', '1.5', '.25', '-3', '1.', '1e3', '+1', ' 2', 'x', '0'.repeat(99)],
      ['', ' ', '  ', '\t'],
      ['', ...units, 'H', 'Day'],
      ['', 's', ' ', '\n'],
    ];
    const texts = fc.tuple(...parts.map((each) => fc.constantFrom(...each))).map((chosen) => [chosen.join('')]);
    agree(texts, ms, msInBrowser);
  });

  it('measures the distance between names alike', () => {
    const names = fc.string({ unit: fc.constantFrom('a', 'b', 'c', '😀'), maxLength: 12 });
    agree(fc.tuple(names, names), distance, distanceInBrowser);
  });
});
