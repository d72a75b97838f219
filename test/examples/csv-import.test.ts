import { expect } from 'chai';
import Database from 'libsql';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { centsOf } from '../../examples/csv-import/cents-of';
import { findHeader } from '../../examples/csv-import/find-header';
import { readRows } from '../../examples/csv-import/read-rows';
import { runExample, startExample } from '../support/run-example';
import { until, within } from '../support/wait';

const HEADER = 'sku,name,price,supplier\n';
const MUG = 'mug,Mug,1,clay\n';

describe('the CSV import example', function () {
  this.timeout(120_000);
  let directory: string;
  before(() => (directory = mkdtempSync(join(tmpdir(), 'stemflow-csv-'))));
  after(() => rmSync(directory, { recursive: true }));

  function write(content: string | Buffer): string {
    writeFileSync(join(directory, 'input.csv'), content);
    return join(directory, 'input.csv');
  }

  function runOn(content: string | Buffer) {
    write(content);
    return runExample('csv-import', ['input.csv'], { from: directory });
  }

  async function rowsOf(path: string) {
    const rows = [];
    for await (const row of readRows(path, await findHeader(path))) rows.push(row);
    return rows;
  }

  it('saves the good rows in batches and in order, names the line of each bad one, and draws no bar in a pipe', () => {
    const { status, stdout, stderr } = runExample('csv-import');
    expect(status).to.equal(0);
    expect(stdout.match(/(?<=batch of )\d|(?<=^ {2})\w+/gm).join(' ')).to.equal(
      '3 mug cup kettle 3 grinder filter machine 1 napkin',
    );
    expect(stdout).to.include('  cup: Café cup, small, 8.50, in 14 days\n');
    expect(stdout).to.match(/\nImported 7 of 10 rows\.\n$/);
    expect(stderr).to.equal(
      "Line 5: price 'free' is not an amount such as 1249.50.\nLine 9: name is empty.\nLine 10: supplier 'tin' is not known.\n",
    );
  });

  it("counts lines as an editor does in a spreadsheet's UTF-16 export, and exits with 1 for its bad rows", () => {
    const lines = [
      '\ufeffOur "spring" list',
      '',
      'Name; SKU ;Supplier;Price',
      '"Two',
      'lines";a;clay;1.249,50',
      ';;;',
      '',
      'B;b;clay',
      'C;c;clay;1;50',
    ];
    const { status, stdout, stderr } = runOn(Buffer.from(lines.join('\r\n'), 'utf16le'));
    expect(status).to.equal(1);
    expect(stdout).to.equal('Saved a batch of 1\n  a: Two lines, 1249.50, in 14 days\nImported 1 of 3 rows.\n');
    expect(stderr).to.match(
      /^The header is on line 3.*\nLine 8: price is empty\.\nLine 9: '50' is under no heading.*\n$/,
    );
  });

  it('saves nothing from a file with an unclosed quote, and says where it starts', () => {
    const { status, stdout, stderr } = runOn(`${HEADER}${MUG.repeat(4)}cup,"Cup,1,clay\n${MUG}`);
    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: '' });
    expect(stderr).to.match(/^.*input\.csv is not valid CSV from line 6: a quote is never closed\.\n$/);
  });

  it('goes on after Ctrl-C with a durable import of a Windows-1252 file, and saves no row twice', async () => {
    const rows = Array.from(
      { length: 400 },
      (_, index) => `p${index};Caf\xe9 \x96 5 \x80;${index === 2 ? '' : '1,50'};clay`,
    );
    write(Buffer.from(['sku;name;price;supplier', ...rows, ''].join('\r\n'), 'latin1'));
    const args = ['input.csv', '--store', 'shop.db', '--encoding', 'windows-1252'];
    const first = startExample('csv-import', args, { from: directory });
    const ended = once(first, 'close');
    await within(once(first.stdout, 'data'), 'the import to begin');
    const shop = new Database(join(directory, 'shop.db'));
    const read = (sql: string) => shop.prepare(sql).raw(true).all();
    try {
      await until(() => read("SELECT 1 FROM sqlite_master WHERE name = 'products'").length > 0);
      first.kill('SIGINT');
      expect(await within(ended, 'the import to stop')).to.eql([130, null]);
      const savedBefore = read('SELECT sku FROM products').length;
      // A row that was saved again would get its price back.
      shop.exec('UPDATE products SET cents = 0');

      const { status, stdout, stderr } = runExample('csv-import', args, { from: directory });
      expect({ status, stderr }).to.eql({ status: 1, stderr: 'Line 4: price is empty.\n' });
      expect(stdout).to.equal(`Resuming after row ${savedBefore + 1}.\nImported 399 of 400 rows.\n`);
      expect(read('SELECT name, cents, count(*) FROM products GROUP BY 1, 2 ORDER BY 2')).to.eql([
        ['Café – 5 €', 0, savedBefore],
        ['Café – 5 €', 150, 399 - savedBefore],
      ]);
    } finally {
      first.kill('SIGKILL');
      shop.close();
    }
  });

  it('does not guess a code page, and names the option', () => {
    const { status, stderr } = runOn(Buffer.from(`${HEADER}a,Café,1,clay`, 'latin1'));
    expect(status).to.equal(1);
    expect(stderr).to.include('line 2').and.include('--encoding windows-1252');
  });

  it('keeps characters and line numbers whole across the chunks of a large file', async () => {
    const rows = await rowsOf(write(`${HEADER}${'a,€€€,1,c\r\n'.repeat(70_000)}`));
    expect(rows).to.have.length(70_000);
    expect(rows.filter(({ line, fields }, index) => line !== index + 2 || fields.name !== '€€€')).to.deep.equal([]);
  });

  for (const [what, path, message] of [
    ['a missing file', () => join(directory, 'absent.csv'), 'there is no such file'],
    ['a directory', () => directory, 'it is not a regular file'],
    ['an empty file', () => write(''), 'is empty'],
    [
      'a legacy code page',
      () => write(Buffer.from(`${HEADER}a,Café,1,clay`, 'latin1')),
      'line 2: a character is damaged, or in neither UTF-8',
    ],
    ['a NUL character', () => write(`${HEADER}${MUG}a,A\0,1,clay`), 'line 3: there is a NUL character'],
    ['a faulty header', () => write('sku,name,name,supplier\n'), "line 1 lacks 'price', repeats 'name'"],
  ] as const) {
    it(`refuses ${what} with the cause`, async () => {
      expect(await rowsOf(path()).catch((error) => error.message)).to.include(message);
    });
  }

  it('reads a price in any notation that has one meaning, and no other', () => {
    for (const price of ['1249.5', '1249,50', '1,249.50', '1.249,50', '1 249,50'])
      expect(centsOf(price), price).to.equal(124950);
    for (const price of ['1,249', '1.249', '-1', '1e3', '12,49.50', '9'.repeat(20)])
      expect(centsOf(price), price).to.equal(undefined);
  });
});
