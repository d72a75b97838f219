import { Composer, fail, Flow, Stage, Workflow } from 'stemflow';
import type { Composed, Failure, Step, WorkflowError } from 'stemflow';
import { centsOf } from './cents-of';
import { COLUMNS } from './find-header';
import type { Row } from './read-rows';
import { ProductStore, Suppliers, type Product, type SourcedProduct } from './services';

const BATCH_SIZE = 3;

export type Batch = readonly SourcedProduct[];

/** Only what a stage refused with `fail` is the row's fault. Any other error is thrown, and so ends the import. */
export function refusalOf(error: WorkflowError): string {
  if (typeof error.reason !== 'string') throw error;
  return `Line ${(error.packet as Pick<Row, 'line'>).line}: ${error.reason}.`;
}

/** Rows go in, and saved batches come out. A row that fails goes to the stream's `onError`, and the rest go on. */
@Flow({ id: 'product-import', route: ['validate', 'enrich', 'batch', 'save'] })
export class ProductImport extends Workflow<Row, Batch> {
  constructor(
    private readonly suppliers: Suppliers,
    private readonly store: ProductStore,
  ) {
    super();
  }

  @Stage()
  validate({ line, fields, surplus }: Row): Product | Failure {
    if (surplus.length > 0) return fail(`'${surplus[0]}' is under no heading; quote a field that holds the delimiter`);
    const { sku, name, price, supplier } = fields;
    const cents = centsOf(price);
    const faults = COLUMNS.filter((column) => fields[column] === '').map((column) => `${column} is empty`);
    if (price !== '' && cents === undefined) faults.push(`price '${price}' is not an amount such as 1249.50`);
    return cents === undefined || faults.length > 0 ? fail(faults.join('; ')) : { line, sku, name, cents, supplier };
  }

  // Eight lookups run at once, and the products still come out in the order of the file.
  @Stage({ count: 8, timeout: '5s', retry: { attempts: 3, backoff: '100ms' } })
  async enrich(product: Product, { signal }: Step): Promise<SourcedProduct | Failure> {
    const leadDays = await this.suppliers.leadDays(product.supplier, signal);
    return leadDays === undefined ? fail(`supplier '${product.supplier}' is not known`) : { ...product, leadDays };
  }

  @Composer({ memo: [], flush: 'lastBatch' })
  batch(product: SourcedProduct, held: Batch): Composed<Batch, Batch> {
    const batch = [...held, product];
    return batch.length < BATCH_SIZE ? [[], batch] : [[batch], []];
  }

  lastBatch(held: Batch): Batch[] {
    return held.length > 0 ? [held] : [];
  }

  @Stage()
  async save(batch: Batch): Promise<Batch> {
    await this.store.save(batch);
    return batch;
  }
}
