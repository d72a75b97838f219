import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { sharedPostgres } from '../support/postgres-server';
import type { Row, Suite } from './measure';
import { scratchDirectory } from './scratch-directory';

/** Each size runs once, in a process of its own, since its memory is measured too. */
async function parentOf(location: string, size: number): Promise<{ milliseconds: number; heap: number }> {
  const probe = fork(join(__dirname, 'probes/parent.cjs'), [location, String(size)], { execArgv: ['--expose-gc'] });
  const [outcome] = await Promise.race([once(probe, 'message'), once(probe, 'exit')]);
  if (typeof outcome !== 'object' || outcome === null)
    throw new Error(`The parent of ${size} children did not finish.`);
  return outcome;
}

export const children: Suite = async () => {
  const locations = {
    SQLite: () => join(scratchDirectory(), 'children.db'),
    PostgreSQL: async () => (await sharedPostgres()).newDatabase(),
  };
  const rows: Row[] = [];
  for (const [store, location] of Object.entries(locations)) {
    const [few, many] = [await parentOf(await location(), 1000), await parentOf(await location(), 10_000)];
    const row = (what: string, name: keyof typeof few, unit: string, per: number, target: number): Row => ({
      work: `${store}, ${what} of 10,000 children`,
      against: '1,000',
      ours: `${(many[name] / per).toFixed(1)} ${unit}`,
      theirs: `${(few[name] / per).toFixed(1)} ${unit}`,
      ratio: many[name] / few[name],
      target,
      atMost: true,
    });
    rows.push(row('time', 'milliseconds', 's', 1000, 12), row('peak live heap', 'heap', 'MB', 1e6, 1.5));
  }
  return rows;
};
