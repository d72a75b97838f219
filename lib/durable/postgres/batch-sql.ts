// Turns a statement into one that does the same for many lists of values. Each parameter becomes an array, and so a
// column of the table `v`, whose column `n` says which list a row of the result belongs to.
import type { SqlValue } from '../sql/rows';
import { CHANGED_COLUMNS, CHANGED_REFERENCE, type Write } from '../sql/writes';

/** `null`: the parameter is NULL in every list, and so has no type that we could know. */
export type ParameterType = 'bigint' | 'text' | null;

/** Gives the SQL for parameters of these types. */
export type BatchSql = (types: readonly ParameterType[]) => string;

export function typeOf(column: readonly SqlValue[]): ParameterType {
  const known = column.find((value) => value !== null);
  return known === undefined ? null : typeof known === 'number' ? 'bigint' : 'text';
}

/** The subqueries hide the arrays' length from the planner, which would otherwise plan each batch afresh. */
function valuesTable(types: readonly ParameterType[]): string {
  const given = types.flatMap((type, index) => (type === null ? [] : { type, name: `p${index + 1}` }));
  const arrays = given.map(({ type }, index) => `(SELECT $${index + 1}::${type}[])`);
  return `unnest(${arrays.join(', ')}) WITH ORDINALITY AS v (${given.map(({ name }) => name).join(', ')}, n)`;
}

function withColumns(sql: string, types: readonly ParameterType[], offset = 0): string {
  return sql.replace(/\$(\d+)/g, (_, number: string) => {
    const position = offset + Number(number);
    return types[position - 1] === null ? 'NULL' : `v.p${position}`;
  });
}

/**
 * A member that waits for a lock holds up the others, and keeps their rows locked. So a batch soon gives up, and each
 * member then waits alone. The setting ends with the statement's transaction.
 */
const WITH_SHORT_WAITS = "WHERE (SELECT set_config('lock_timeout', '100ms', true)) IS NOT NULL";

/**
 * No limit, but the planner expects a tenth of the rows to pass, which is one. So it looks rows up as it would for a
 * single write. For ten it would read all of a new table, and keep that plan while a backlog grows.
 */
const PLANNED_AS_ONE = 'LIMIT (SELECT NULL::bigint)';

/** For a query of at most one row. OFFSET keeps it one look-up for each list. */
export function batchedRead(sql: string): BatchSql {
  return (types) =>
    `SELECT v.n, found.* FROM ${valuesTable(types)}, LATERAL (${withColumns(sql, types)} OFFSET 0) found`;
}

/** For an `INSERT ... VALUES` of one row. */
export function batchedInsert(sql: string): BatchSql {
  return (types) => selectingFrom(`${valuesTable(types)} ${WITH_SHORT_WAITS}`, withColumns(sql, types));
}

function selectingFrom(table: string, insert: string): string {
  return /\bVALUES\b/.test(insert)
    ? insert.replace(/\bVALUES \(([^()]*)\)/, (_, values: string) => `SELECT ${values} FROM ${table}`)
    : insert.replace(/\bFROM\b/, () => `FROM ${table},`);
}

const UPDATE = /^\s*UPDATE (\S+)\s+SET (.*?)\sWHERE (.*)$/s;
const DELETE = /^\s*DELETE /;
/** These touch only rows that belong to the row which the check has locked, and so seldom wait for a lock. */
const OWN_PART =
  /^\s*(INSERT INTO \$schema\.\w+ \(|DELETE FROM \$schema\.(inbox|tries|packets) WHERE (?!ctid)|UPDATE \$schema\.claims )/;

/**
 * Gives nothing for a write that locks other executions' or invocations' rows. The batch passes over a row that
 * somebody has locked, and over the second write to one row. Those writes are missing from its result, as are conflicts.
 */
export function batchedWrite({ check, parts, returning = CHANGED_COLUMNS }: Write): BatchSql | undefined {
  const [, table, changes = '', condition = ''] = UPDATE.exec(check[0]) ?? [];
  if (table === undefined || condition.includes('FOR UPDATE') || !parts.every(([sql]) => OWN_PART.test(sql)))
    return undefined;
  const shapes = parts.map(([sql, values]) => [sql, values.length] as const);
  const checkSize = check[1].length;

  return (types) => {
    let offset = checkSize;
    const clauses = shapes.map(([sql, size], index) => {
      const part = withColumns(sql, types, offset).replace(CHANGED_REFERENCE, 'v.$1');
      offset += size;
      return `, part_${index} AS (${forEachChanged(part)})`;
    });
    return `
      WITH locked AS MATERIALIZED (
        SELECT v.*, free.id AS row_id FROM ${valuesTable(types)},
          LATERAL (SELECT id FROM ${table} WHERE ${withColumns(condition, types)} FOR UPDATE SKIP LOCKED) free
        ${WITH_SHORT_WAITS} ${PLANNED_AS_ONE}
      ), changed AS (
        UPDATE ${table} SET ${withColumns(changes, types)} FROM locked v
        WHERE id = v.row_id RETURNING v.*, ${returning}
      )${clauses.join('')}
      SELECT n, ${returning} FROM changed`;
  };
}

function forEachChanged(part: string): string {
  if (DELETE.test(part)) return part.replace(' WHERE ', ' USING changed v WHERE ');
  return UPDATE.test(part) ? part.replace(' WHERE ', ' FROM changed v WHERE ') : selectingFrom('changed v', part);
}
