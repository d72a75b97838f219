import type { Turn } from '../../core/macrostep/turn';
import type { Definition } from '../../dsl/workflow';
import type { ExecutionKey } from '../store';

/** An execution, with the definition to run it by. */
export interface Target {
  readonly key: ExecutionKey;
  readonly definition: Definition;
}

/** What an operation gives, and the committed turn whose effects are yet to be announced. */
export interface Finished<Value> {
  readonly value: Value;
  readonly turn?: Turn;
}
