import { expect } from 'chai';
import fc from 'fast-check';
import * as onNode from '../../lib/platform/host';
import * as inBrowser from '../../lib/platform/host.browser';

// Keys, hashes and checkpoints go from one to the other. test/install runs the whole build in Chromium.
describe("a browser's stand-ins for Node", () => {
  const agree = (values, use) =>
    fc.assert(
      fc.property(values, (value) => void expect(use(inBrowser, value)).to.eql(use(onNode, value))),
      { seed: 7, numRuns: 300 },
    );

  it('has all that Node has', () => expect(inBrowser).to.have.keys(Object.keys(onNode)));

  it('hashes and measures text alike', () =>
    agree(fc.string({ unit: 'binary', maxLength: 80, size: 'max' }), (host, text) => [
      host.newSha256().update(text).update('.').digest('hex'),
      host.byteLength(text),
    ]));

  it('writes and reads base64 alike', () =>
    agree(fc.uint8Array(), (host, bytes) => [host.toBase64(bytes), [...host.fromBase64(onNode.toBase64(bytes))]]));

  it('knows built-in classes and compares answers alike', () => {
    const values = fc.anything({ withDate: true, withMap: true, withSet: true, withTypedArray: true, maxDepth: 2 });
    agree(fc.tuple(values, values), (host, [a, b]) => [
      Object.keys(inBrowser.builtInTests).map((test) => host.builtInTests[test](a)),
      host.isDeepEqual(a, b),
      host.isDeepEqual([{ b: new Date(1) }, a], [{ b: new Date(1) }, a]),
    ]);
  });

  it('makes UUIDs of version 4', () =>
    expect(inBrowser.randomUUID()).to.match(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/));
});
