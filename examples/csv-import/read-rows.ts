import { CsvError, parse } from 'csv-parse';
import { pipeline } from 'node:stream';
import { COLUMNS, type Column, type Header } from './find-header';
import { InputError } from '../shared/input-error';
import { readText } from '../shared/read-text';

/** One record of the file, not yet checked. */
export interface Row {
  /** Where the record starts: a quoted field may run over several lines. */
  readonly line: number;
  readonly fields: Readonly<Record<Column, string>>;
  /** Cells that are under no heading, as when a delimiter in a field was not quoted. */
  readonly surplus: readonly string[];
}

/** Streams the records below the header, and passes over the empty ones. */
export async function* readRows(path: string, header: Header): AsyncGenerator<Row> {
  const { line: headerLine, delimiter, encoding, names } = header;
  // The parser works ahead of this loop, so it has to do the counting for an error to have the right line.
  let nextLine = headerLine + 1;
  const parser = parse({
    delimiter,
    from_line: nextLine,
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    on_record(cells: string[], { lines }) {
      const line = nextLine;
      nextLine = lines + 1;
      return [String(line), ...cells];
    },
  });
  // An error of either stream surfaces in the loop.
  const records: AsyncIterable<string[]> = pipeline(readText(path, encoding), parser, () => {});
  try {
    for await (const [line, ...written] of records) {
      const cells = written.map((cell) => cell.normalize().replace(/\s+/g, ' ').trim());
      if (!cells.some(Boolean)) continue;
      const fields = Object.fromEntries(COLUMNS.map((column) => [column, cells[names.indexOf(column)] ?? '']));
      const surplus = cells.filter((cell, index) => cell !== '' && !names[index]);
      yield { line: Number(line), fields: fields as Row['fields'], surplus };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : error.message;
    throw new InputError(`${path} is not valid CSV from line ${nextLine}: ${cause}.`);
  }
}

/** A pass of its own: it gives the progress bar a total, and refuses a broken file before anything is saved. */
export async function countRows(path: string, header: Header): Promise<number> {
  const rows = readRows(path, header);
  let count = 0;
  while (!(await rows.next()).done) count++;
  return count;
}
