import { PARKED, type OverviewDialect } from '../sql/overview-dialect';
import { indexedBy } from './operations';

// Rows are large, so these read only indexes. With `+id`, SQLite does not fetch each row of a set of ids.

const parkedIds = (scope: string): string => `
  SELECT id FROM $schema.executions ${indexedBy('parked')} WHERE ${scope} AND ${PARKED}
  UNION ALL SELECT execution FROM $schema.invocations ${indexedBy('invocations_parked')} WHERE ${scope} AND trouble IS NOT NULL`;
const done = (scope: string): string => `$schema.executions ${indexedBy('done')} WHERE ${scope} AND done`;

export const SQLITE_OVERVIEW: OverviewDialect = {
  isAmong: (column, parameter) => `${column} IN (SELECT value FROM json_each(${parameter}))`,
  position: 'instr',
  hasState: (parameter) =>
    `instr(states, ${parameter}) > 0 AND ${parameter} ->> '$' IN (SELECT value FROM json_each(states))`,
  hasStatus(status, scope) {
    if (status === 'parked') return `+id IN (${parkedIds(scope)})`;
    return `+id ${status === 'finished' ? 'IN' : 'NOT IN'} (SELECT id FROM ${done(scope)}) AND +id NOT IN (${parkedIds(scope)})`;
  },
  // Grouping by tenant first follows the order of the indexes, and so needs no sorting.
  counts: (scope) => `
    SELECT workflow, states, sum(size) AS size, sum(parked) AS parked, sum(finished) AS finished FROM (
      SELECT workflow, states, count(*) AS size, sum(+id IN (${parkedIds(scope)})) AS parked, 0 AS finished
      FROM $schema.executions ${indexedBy('by_states')} WHERE ${scope} GROUP BY tenant_id, workflow, states
      UNION ALL
      SELECT workflow, NULL, 0, 0, sum(+id NOT IN (${parkedIds(scope)})) FROM ${done(scope)} GROUP BY tenant_id, workflow
    ) GROUP BY workflow, states`,
};
