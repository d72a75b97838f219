import { runInNewContext } from 'node:vm';

/** A class in the manner of currency.js: its prototype is an object literal, so its instances look plain. */
export function Price(cents) {
  this.cents = cents;
}
Price.prototype = {
  doubled() {
    return new Price(this.cents * 2);
  },
};

export const inOtherRealm = (code) => runInNewContext(`(${code})`);

/** Runs `act` while `Date` is a subclass that passes for the built-in, as fake timers arrange it. */
export function withFakeDate(act) {
  const RealDate = Date;
  globalThis.Date = class FakeDate extends RealDate {
    constructor(time = 5) {
      super(time);
      Object.defineProperty(this, 'constructor', { value: RealDate });
    }
  };
  try {
    return act();
  } finally {
    globalThis.Date = RealDate;
  }
}
