import Libsql from 'libsql';
import { expect } from 'chai';
import { onEachStore, onSqlite, onPostgres } from '../support/store-rig';

/** Gives a function that runs one statement in the write of an event, and gives its rows or the event's error. */
async function querying(rig) {
  let write;
  const { one } = await rig.started({ hook: (_, step) => step.inTransaction(write) });
  return async (sql, ...parameters) => {
    let rows;
    write = async (tx) => ({ rows } = await tx.query(sql, parameters));
    return (await one.send('note')).error?.message ?? rows;
  };
}

onEachStore('the values of tx.query', (rig) => {
  let query;
  let table;
  beforeEach(async () => {
    query = await querying(rig);
    table = rig.database.table('own');
    await rig.database.exec(`CREATE TABLE ${table} (n bigint, label text, bytes bytea, ratio double precision)`);
  });

  it('include arrays, as JSON', async () => {
    for (const array of [[], [{ sku: 'pen' }], ['a', null, [1]]]) {
      const rows = await query(`INSERT INTO ${table} (label) VALUES ($1) RETURNING label`, array);
      expect(rows).to.eql([{ label: JSON.stringify(array) }]);
    }
  });

  it('include integers too large for a number, which are read as text', async () => {
    await query(`INSERT INTO ${table} (n) VALUES ($1), ($2)`, 9007199254740993n, -(2n ** 63n));
    expect(await query(`SELECT n, 7 AS small FROM ${table} ORDER BY n`)).to.eql([
      { n: '-9223372036854775808', small: 7 },
      { n: '9007199254740993', small: 7 },
    ]);
  });

  it('include bytes, which are read as a Buffer', async () => {
    const bytes = Uint8Array.of(0, 255, 1);
    for (const [given, expected] of [
      [bytes, [0, 255, 1]],
      [bytes.buffer, [0, 255, 1]],
      [bytes.subarray(1), [255, 1]],
      [bytes.subarray(3), []],
    ]) {
      const [row] = await query(`INSERT INTO ${table} (bytes) VALUES ($1) RETURNING bytes`, given);
      expect([Buffer.isBuffer(row.bytes), [...row.bytes]]).to.eql([true, expected]);
    }
  });

  it('are read under their names and in their order, however the statement is written', async () => {
    const row = { n: null, label: '\uFEFFé😀', bytes: null, ratio: 0.1 + 0.2 };
    const insert = `INSERT INTO ${table} (label, ratio) VALUES ($1, $2), ('', 2), ('returning', 3)`;
    expect((await query(`${insert} RETURNING *; -- all`, row.label, row.ratio))[0]).to.eql(row);
    expect(
      await query(`/* a */ WITH t AS (SELECT * FROM ${table}) SELECT label AS "a, b" FROM t ORDER BY ratio DESC -- z`),
    ).to.eql([{ 'a, b': 'returning' }, { 'a, b': '' }, { 'a, b': row.label }]);
    const list = `coalesce(NULL, label || ',)') said, /* , */ (SELECT ratio * 2) AS twice, ${table}.ratio`;
    expect(
      await query(`UPDATE ${table} SET ratio = ratio + $1 WHERE ratio > 1 returning ${list}`, 1),
    ).to.have.deep.members([
      { said: ',)', twice: 6, ratio: 3 },
      { said: 'returning,)', twice: 8, ratio: 4 },
    ]);
    expect(await query(`DELETE FROM ${table} WHERE ratio < 1 RETURNING 1 AS one, *`)).to.eql([{ one: 1, ...row }]);
  });

  it('are not changed by SQL that a NUL would cut short', async () => {
    expect(await query(`DELETE FROM ${table}\0 WHERE n = 1`)).to.include('NUL');
  });
});

onPostgres('an array in tx.query', (rig) => {
  it('is JSON or an array of PostgreSQL, whichever its place takes', async () => {
    const query = await querying(rig);
    const [table, document, tags, mood] = ['own', 'document', 'tags', 'mood'].map(rig.database.table);
    await rig.database.exec(`
      CREATE DOMAIN ${document} AS jsonb; CREATE DOMAIN ${tags} AS text[]; CREATE TYPE ${mood} AS ENUM ('glad');
      CREATE TABLE ${table} (a json, b jsonb, c ${document}, d integer[], e ${tags}, f jsonb[], g ${mood}[])`);
    const row = { a: [], b: [{ sku: 'pen' }], c: [1], d: [[1], [2]], e: ['x'], f: [{ n: 1 }] };
    const insert = `INSERT INTO ${table} VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING *`;
    expect(await query(insert, ...Object.values(row), ['glad'])).to.eql([{ ...row, g: '{glad}' }]);
    expect(await query('SELECT 2 = ANY($1) AS has, 2 = ANY($2) AS none', [1, 2], [])).to.eql([
      { has: true, none: false },
    ]);
    expect(await query('SELECT FROM nowhere WHERE n = ANY($1)', [1])).to.include('"nowhere" does not exist');
  });
});

onSqlite('text in tx.query', (rig) => {
  it('is read whole when it holds a NUL', async () => {
    const query = await querying(rig);
    await query('CREATE TABLE own (label text)');
    expect(await query('INSERT INTO own VALUES ($1) RETURNING label', 'a\0b')).to.eql([{ label: 'a\0b' }]);
    expect(await query('SELECT [label] FROM own')).to.eql([{ label: 'a\0b' }]);
  });

  it('is refused by its column when it is not UTF-8', async () => {
    const query = await querying(rig);
    await query("CREATE TABLE own AS SELECT CAST(x'ff41' AS text) AS label");
    for (const sql of ['SELECT * FROM own', 'DELETE FROM own RETURNING *', 'SELECT char(55296) AS label'])
      expect(await query(sql)).to.include("the column 'label' holds text that is not UTF-8");
    expect(await query('SELECT CAST(label AS BLOB) AS label FROM own')).to.eql([{ label: Buffer.of(255, 65) }]);
  });

  it('is read from a file in UTF-16, and from a pragma', async () => {
    const file = new Libsql(rig.database.path);
    file.exec("PRAGMA encoding = 'UTF-16le'; CREATE TABLE own AS SELECT 'é😀' AS label");
    file.close();
    const query = await querying(rig);
    expect(await query('SELECT label FROM own')).to.eql([{ label: 'é😀' }]);
    expect((await query('PRAGMA table_info(own)'))[0]).to.include({ cid: 0, name: 'label' });
  });
});
