/** `npm run test:long` sets it. Without it, slow tests are left out and random ones run the first of their cases. */
const FULL_SIZE = Boolean(process.env.FULL_SIZE);

/** One value for `npm test`, and one for `npm run test:long`. */
export const sized = <T>({ quick, full }: { quick: T; full: T }): T => (FULL_SIZE ? full : quick);

/** Declares a test that is too slow for `npm test`. A file that holds only such tests is named `*.long.ts` instead. */
export function itAtFullSize(title: string, test: Mocha.Func | Mocha.AsyncFunc) {
  if (FULL_SIZE) it(title, test);
}
