import { join, resolve } from 'node:path';
import { parseArgs, TextDecoder } from 'node:util';
import { Engine, WorkflowError } from 'stemflow';
import { InputError } from '../shared/input-error';
import { EncodingError } from '../shared/read-text';
import { demoServices } from './demo-services';
import type { CsvFile } from './file-import';
import { findHeader } from './find-header';
import { importDurably } from './import-durably';
import { ProductImport, refusalOf, type Batch } from './product-import';
import { Progress } from './progress';
import { countRows, readRows } from './read-rows';

const SAMPLE = join(__dirname, 'products.csv');
const USAGE = 'Give one CSV file at most, and perhaps --store shop.db and --encoding windows-1252.';
const ENCODING_HINT = 'Or name its encoding. For Excel in Western Europe and the Americas: --encoding windows-1252';
const INTERRUPTED = 130;

function printBatch(batch: Batch): void {
  console.log(`Saved a batch of ${batch.length}`);
  for (const { sku, name, cents, leadDays } of batch) {
    console.log(`  ${sku}: ${name}, ${(cents / 100).toFixed(2)}, in ${leadDays} days`);
  }
}

async function importAsStream({ path, header }: CsvFile, total: number): Promise<number> {
  const progress = new Progress(total);
  const onError = (error: WorkflowError): void => {
    const refusal = refusalOf(error);
    progress.advance(1, () => console.error(refusal));
  };

  const flow = new Engine({ container: demoServices() }).flow(ProductImport);
  let saved = 0;
  try {
    for await (const batch of flow.stream(readRows(path, header), { onError })) {
      saved += batch.length;
      progress.advance(batch.length, () => printBatch(batch));
    }
  } finally {
    progress.clear();
    console.log(`Imported ${saved} of ${total} rows.`);
  }
  return saved;
}

function readArguments(): { path: string; store: string | undefined; encoding: string } {
  const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? '', path);
  try {
    const options = { store: { type: 'string' }, encoding: { type: 'string' } } as const;
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (positionals.length > 1) throw new Error('There are too many files');
    const { encoding } = new TextDecoder(values.encoding);
    return { path: fromUser(positionals[0] ?? SAMPLE), store: values.store && fromUser(values.store), encoding };
  } catch (error) {
    throw new InputError(`${(error as Error).message}\n${USAGE}`);
  }
}

async function main(): Promise<void> {
  const { path, store, encoding } = readArguments();
  const header = await findHeader(path, encoding);
  const total = await countRows(path, header);
  if (header.line > 1) console.error(`The header is on line ${header.line}; what is above it is not imported.`);

  const file = { path, header };
  const saved = await (store === undefined ? importAsStream(file, total) : importDurably(file, total, store));
  if (saved === undefined) process.exitCode = INTERRUPTED;
  // A user's file with bad rows is a failure to a script; the sample has them on purpose.
  else if (saved < total && path !== SAMPLE) process.exitCode = 1;
}

main().catch((error: unknown) => {
  console.error(error instanceof InputError || error instanceof WorkflowError ? error.message : error);
  if (error instanceof EncodingError) console.error(ENCODING_HINT);
  process.exitCode = 1;
});
