import { Composer, Engine, Flow, Stage, Workflow, type Composed, type Step } from 'stemflow';
import { container, type InjectionToken } from 'tsyringe';
import type { Header } from './find-header';
import { ProductImport, refusalOf } from './product-import';
import { ProductTable } from './product-table';
import { readRows, type Row } from './read-rows';
import { ProductStore, Suppliers } from './services';

const PART_SIZE = 40;
const MOST_REFUSALS = 100;

export interface CsvFile {
  readonly path: string;
  readonly header: Header;
}

/** As many rows as an interruption may cost. */
interface Part {
  readonly rowsBefore: number;
  readonly rows: readonly Row[];
}

export interface Report {
  readonly saved: number;
  /** Why rows were refused. Only the first hundred are kept. */
  readonly refusals: readonly string[];
}

/** A file goes in, and a report comes out. On a runner, each part is stored with its products, and is never done twice. */
@Flow({ id: 'file-import', route: ['split', 'importPart', 'addUp'] })
export class FileImport extends Workflow<CsvFile, Report> {
  constructor(private readonly suppliers: Suppliers) {
    super();
  }

  @Composer()
  async split({ path, header }: CsvFile): Promise<Composed<Part>> {
    const rows: Row[] = [];
    for await (const row of readRows(path, header)) rows.push(row);
    const parts: Part[] = [];
    for (let start = 0; start === 0 || start < rows.length; start += PART_SIZE) {
      parts.push({ rowsBefore: start, rows: rows.slice(start, start + PART_SIZE) });
    }
    return [parts, undefined];
  }

  // A packet that fails would fail the whole import, so the rows go through a stream, where a bad one fails alone.
  @Stage({ retry: { attempts: 3, backoff: '1s' } })
  async importPart({ rowsBefore, rows }: Part, step: Step): Promise<Report> {
    const services = container
      .createChildContainer()
      .registerInstance(Suppliers as InjectionToken<Suppliers>, this.suppliers)
      .registerInstance(ProductStore as InjectionToken<ProductStore>, new ProductTable(step));
    const refusals: string[] = [];
    const batches = new Engine({ container: services })
      .flow(ProductImport)
      .stream(rows, { signal: step.signal, onError: (error) => void refusals.push(refusalOf(error)) });
    let saved = 0;
    for await (const batch of batches) saved += batch.length;
    step.progress(rowsBefore + rows.length);
    return { saved, refusals };
  }

  @Composer({ memo: { saved: 0, refusals: [] }, flush: 'report' })
  addUp(part: Report, sum: Report): Composed<Report, Report> {
    const refusals = [...sum.refusals, ...part.refusals].slice(0, MOST_REFUSALS);
    return [[], { saved: sum.saved + part.saved, refusals }];
  }

  report(sum: Report): Report[] {
    return [sum];
  }
}
