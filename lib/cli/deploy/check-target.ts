import type { Definition } from '../../dsl/workflow';
import type { Target } from '../../durable/runner-context';
import type { StoreReader } from '../../durable/sql/store-reader';
import type { Engine } from '../../engine/engine';

/** The execution that is being checked, and what it is checked with. */
export interface CheckTarget extends Target {
  readonly engine: Engine;
  readonly reader: StoreReader;
  /** All workflows of the files, by id. */
  readonly definitions: ReadonlyMap<string, Definition>;
}
