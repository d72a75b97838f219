import { strict as assert } from 'node:assert';

/** Does `rounds` units of work, and gives a value that proves it. */
export type Contender = (rounds: number) => unknown;

export interface Row {
  work: string;
  against: string;
  ours: string;
  theirs: string;
  ratio: number;
  /** The least ratio that meets the target, or with `atMost` the greatest. */
  target?: number;
  atMost?: boolean;
}

export type Suite = () => Promise<Row[]>;

const RUNS = 9;
const RUN_MILLISECONDS = 120;

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Units of work per second for each contender: the median of runs that take turns, so that noise falls on all alike.
 * Each run's value must equal `expected(rounds)`.
 */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  expected: (rounds: number) => unknown,
  fewestRounds = 4,
): Promise<Record<Name, number>> {
  const time = async (name: Name, rounds: number) => {
    // Promises alone never let the event loop turn, so what the last run left for later would fall into this one.
    await new Promise(setImmediate);
    const start = performance.now();
    const value = await contenders[name](rounds);
    const elapsed = performance.now() - start;
    assert.deepEqual(value, expected(rounds), `${name} did other work than the rest`);
    return elapsed;
  };

  const entries = [];
  for (const name of Object.keys(contenders) as Name[]) {
    let rounds = fewestRounds;
    while ((await time(name, rounds)) < RUN_MILLISECONDS / 2) rounds *= 2;
    entries.push({ name, rounds: rounds * 2, rates: [] as number[] });
  }
  for (let run = 0; run < RUNS; run++) {
    for (const { name, rounds, rates } of entries) rates.push((rounds / (await time(name, rounds))) * 1000);
  }
  return Object.fromEntries(entries.map(({ name, rates }) => [name, median(rates)])) as Record<Name, number>;
}

export function perSecond(rate: number) {
  return rate >= 1e6 ? `${(rate / 1e6).toFixed(2)} M/s` : `${Math.round(rate).toLocaleString('en')}/s`;
}

export function rateRow(work: string, against: string, ours: number, theirs: number, target?: number): Row {
  return { work, against, ours: perSecond(ours), theirs: perSecond(theirs), ratio: ours / theirs, target };
}

/** For a time in milliseconds that must not exceed `limit`. */
export function limitRow(work: string, time: number, limit: number): Row {
  const [ours, theirs] = [`${time.toFixed(0)} ms`, `${limit} ms`];
  return { work, against: 'the limit', ours, theirs, ratio: time / limit, target: 1, atMost: true };
}
