import { PARKED, type OverviewDialect } from '../sql/overview-dialect';
import { hasState } from './operations';

const HAS_PARKED_INVOCATION =
  'EXISTS (SELECT FROM $schema.invocations i WHERE i.execution = e.id AND i.trouble IS NOT NULL)';

const parkedAtInvocations = (scope: string): string =>
  `SELECT execution FROM $schema.invocations WHERE ${scope} AND trouble IS NOT NULL`;

export const POSTGRES_OVERVIEW: OverviewDialect = {
  isAmong: (column, parameter) => `${column} = ANY (ARRAY(SELECT json_array_elements_text(${parameter}::json)))`,
  position: 'strpos',
  hasState: (parameter) => `strpos(states, ${parameter}) > 0 AND ${hasState(parameter)}`,
  hasStatus: (status, scope) =>
    status === 'parked'
      ? `id IN (SELECT id FROM $schema.executions WHERE ${scope} AND ${PARKED} UNION ALL ${parkedAtInvocations(scope)})`
      : `${status === 'finished' ? 'done' : 'NOT done'} AND NOT (${PARKED}) AND NOT ${HAS_PARKED_INVOCATION}`,
  // The index has only a hash of `states`, so the rows must be read, and this reads each once. A full join is never
  // planned as a nested loop, which would take minutes if the statistics were from before very many were parked.
  counts: (scope) => `
    SELECT workflow, states, count(*) AS size, count(*) FILTER (WHERE is_parked OR execution IS NOT NULL) AS parked,
      count(*) FILTER (WHERE done AND NOT is_parked AND execution IS NULL) AS finished
    FROM (SELECT id, workflow, states, done, ${PARKED} AS is_parked FROM $schema.executions WHERE ${scope}) e
      FULL JOIN (${parkedAtInvocations(scope)} GROUP BY execution) i ON execution = id
    GROUP BY workflow, states`,
};
