import type { Step } from 'stemflow';
import { ProductStore, type SourcedProduct } from './services';

// An application makes its tables in its own migrations.
const CREATE = 'CREATE TABLE IF NOT EXISTS products (sku text PRIMARY KEY, name text, cents bigint, lead_days integer)';
const SAVE = `
  INSERT INTO products VALUES ($1, $2, $3, $4)
  ON CONFLICT (sku) DO UPDATE SET name = $2, cents = $3, lead_days = $4`;

/** Saves into the runner's database, in the commit of the stage whose `step` it is given. */
export class ProductTable extends ProductStore {
  constructor(private readonly step: Step) {
    super();
  }

  async save(products: readonly SourcedProduct[]): Promise<void> {
    this.step.inTransaction(async (tx) => {
      await tx.query(CREATE);
      for (const { sku, name, cents, leadDays } of products) await tx.query(SAVE, [sku, name, cents, leadDays]);
    });
  }
}
