/** The pause after so many failures in a row: `first`, doubled for each further one, up to `longest`. */
export function backoffAfter(failures: number, first: number, longest: number): number {
  // Without a cap the factor would overflow, and 0 times Infinity is NaN.
  return Math.min(first * 2 ** Math.min(failures - 1, 64), longest);
}
