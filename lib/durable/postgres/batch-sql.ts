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

/** For a query of at most one row. OFFSET keeps it one look-up for each list. */
export function batchedRead(sql: string): BatchSql {
  return (types) =>
    `SELECT v.n, found.* FROM ${valuesTable(types)}, LATERAL (${withColumns(sql, types)} OFFSET 0) found`;
}

/** For an `INSERT ... VALUES` of one row. */
export function batchedInsert(sql: string): BatchSql {
  return (types) => selectingFrom(valuesTable(types), withColumns(sql, types));
}

function selectingFrom(table: string, insert: string): string {
  return /\bVALUES\b/.test(insert)
    ? insert.replace(/\bVALUES \(([^()]*)\)/, (_, values: string) => `SELECT ${values} FROM ${table}`)
    : insert.replace(/\bFROM\b/, () => `FROM ${table},`);
}

const UPDATE = /^\s*UPDATE (\S+)\s+SET (.*?)\sWHERE (.*)$/s;
const DELETE = /^\s*DELETE FROM (\S+) WHERE (.*)$/s;
/** These touch only rows that belong to the row which the check has locked, and so never wait for another commit. */
const OWN_PART =
  /^\s*(INSERT INTO \$schema\.\w+ \(|DELETE FROM \$schema\.(inbox|tries|packets) WHERE (?!ctid)|UPDATE \$schema\.claims )/;

/**
 * Gives nothing for a write that may have to wait for a lock. The batch itself never waits: it passes over a row that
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
      ), changed AS (
        UPDATE ${table} SET ${withColumns(changes, types)} FROM locked v
        WHERE id = ANY (ARRAY(SELECT row_id FROM locked)) AND id = v.row_id RETURNING v.*, ${returning}
      )${clauses.join('')}
      SELECT n, ${returning} FROM changed`;
  };
}

function forEachChanged(part: string): string {
  const [, table, condition] = DELETE.exec(part) ?? [];
  // A join could be planned while the table is small, and would then read all of a backlog for each commit.
  if (table !== undefined) {
    return `DELETE FROM ${table} WHERE ctid = ANY (ARRAY(
      SELECT found.ctid FROM changed v, LATERAL (SELECT ctid FROM ${table} WHERE ${condition} OFFSET 0) found))`;
  }
  return UPDATE.test(part) ? part.replace(' WHERE ', ' FROM changed v WHERE ') : selectingFrom('changed v', part);
}
