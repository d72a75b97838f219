import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { Engine, Runner, WorkflowError, type DurableExecution } from 'stemflow';
import { SqliteStore } from 'stemflow/sqlite';
import { demoServices } from './demo-services';
import { FileImport, type CsvFile, type Report } from './file-import';
import { Progress } from './progress';

const REDRAW_MS = 200;

type Job = DurableExecution<FileImport>;

/** Imports into a SQLite file, or goes on with the same file's import. Gives the rows saved, or nothing after Ctrl-C. */
export async function importDurably(file: CsvFile, total: number, location: string): Promise<number | undefined> {
  const engine = new Engine({ container: demoServices(), tenantId: 'shop' });
  const runner = await Runner.open({ engine, store: new SqliteStore(location), workflows: [FileImport] });
  try {
    const job = runner.execution(FileImport, { executionId: await idOf(file) });
    const opening = await startOrResume(job, file);
    await runner.work();
    // Closing lets the running part finish, and rejects `result`. Through npx, one Ctrl-C arrives twice.
    process.on('SIGINT', () => void runner.close());
    console.log(opening);

    const { saved, refusals } = await resultWithBar(job, total);
    for (const refusal of refusals) console.error(refusal);
    const unlisted = total - saved - refusals.length;
    if (unlisted > 0) console.error(`${unlisted} more rows were refused.`);
    console.log(`Imported ${saved} of ${total} rows.`);
    return saved;
  } catch (error) {
    if (!(error instanceof WorkflowError) || error.code !== 'runner_closed') throw error;
    console.log('Stopped. Run the same command to go on.');
    return undefined;
  } finally {
    await runner.close();
  }
}

/** By the content, so that a file which has been edited is a new import. */
async function idOf({ path, header }: CsvFile): Promise<string> {
  const hash = createHash('sha256').update(await readFile(path));
  return hash.update(header.encoding).digest('hex').slice(0, 16);
}

async function startOrResume(job: Job, file: CsvFile): Promise<string> {
  const summary = await job.summary();
  if (summary === undefined) {
    await job.start({ input: file });
    return 'Importing. Ctrl-C stops, and loses nothing.';
  }
  if (summary.trouble !== undefined) await job.retry();
  else if (summary.done) return 'This file was imported before.';
  return `Resuming after row ${await rowsDone(job)}.`;
}

async function rowsDone(job: Job): Promise<number> {
  return Number((await job.summary())?.invocations?.[0]?.progress ?? 0);
}

/** The bar reads the store, so it would work as well if the import ran in another process. */
async function resultWithBar(job: Job, total: number): Promise<Report> {
  const bar = new Progress(total);
  // A read that fails, as during `close`, only leaves the bar as it is.
  const redraw = (): Promise<unknown> =>
    rowsDone(job).then(
      (rows) => bar.moveTo(rows),
      () => undefined,
    );
  const timer = setInterval(() => void redraw(), REDRAW_MS);
  try {
    return await job.result();
  } finally {
    clearInterval(timer);
    bar.clear();
  }
}
