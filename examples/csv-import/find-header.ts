import { parse } from 'csv-parse/sync';
import { InputError } from '../shared/input-error';
import { readText } from '../shared/read-text';

export const COLUMNS = ['sku', 'name', 'price', 'supplier'] as const;
export type Column = (typeof COLUMNS)[number];

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_SEARCHED = 20;

export interface Header {
  readonly line: number;
  readonly delimiter: string;
  /** What the file was read in, unless it shows its own. */
  readonly encoding: string;
  /** In lower case, as they stand in the file. It may have more columns than `COLUMNS`. */
  readonly names: readonly string[];
}

/** Finds the line that names the columns, and with it the delimiter. Spreadsheets often put a title above it. */
export async function findHeader(path: string, encoding = 'utf-8'): Promise<Header> {
  const start = await firstChunk(path, encoding);
  if (start.trim() === '') throw new InputError(`${path} is empty.`);

  const header = start
    .split('\n', LINES_SEARCHED)
    .flatMap((text, index) =>
      DELIMITERS.map((delimiter) => ({ line: index + 1, delimiter, encoding, names: namesIn(text, delimiter) })),
    )
    .reduce((best, each) => (missingFrom(each).length < missingFrom(best).length ? each : best));

  const faults = [
    ...missingFrom(header).map((column) => `lacks '${column}'`),
    ...COLUMNS.filter((column) => header.names.indexOf(column) < header.names.lastIndexOf(column)).map(
      (column) => `repeats '${column}'`,
    ),
  ];
  if (faults.length === 0) return header;
  throw new InputError(`${path} needs the header ${COLUMNS.join(',')}, but line ${header.line} ${faults.join(', ')}.`);
}

async function firstChunk(path: string, encoding: string): Promise<string> {
  for await (const text of readText(path, encoding)) return text;
  return '';
}

function namesIn(text: string, delimiter: string): string[] {
  // A line that is only a candidate need not be valid CSV, so a stray quote must not fail the search.
  const [cells = []] = parse(text, { delimiter, relax_quotes: true, trim: true, skip_records_with_error: true });
  return cells.map((cell) => cell.trim().toLowerCase());
}

function missingFrom({ names }: Header): Column[] {
  return COLUMNS.filter((column) => !names.includes(column));
}
