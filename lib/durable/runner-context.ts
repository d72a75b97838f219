import type { Checkpoints } from '../checkpoint';
import type { Core, Dispatcher } from '../core';
import type { Definition } from '../dsl/workflow';
import type { Calls } from './calls';
import type { ExecutionLocks } from './execution-locks';
import type { Lease } from './invocation/lease';
import type { RetryPolicy } from './retry-policy';
import type { ExecutionKey, Store } from './store';
import type { ChangeFeed } from './waiting/change-feed';

/** The parts of a runner that its operations work with. */
export interface RunnerContext {
  /** Tells this runner from all others, in this process or another. */
  id: string;
  readonly policy: RetryPolicy;
  readonly core: Core;
  readonly checkpoints: Checkpoints;
  readonly store: Store;
  /** By the workflow's id. */
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly dispatcher: Dispatcher;
  readonly calls: Calls;
  readonly locks: ExecutionLocks;
  /** Those of the invocations that this runner is running, by the invocation's id. */
  readonly leases: Map<string, Lease>;
  readonly changes: ChangeFeed;
}

/** An execution, with the definition to run it by. */
export interface Target {
  readonly key: ExecutionKey;
  readonly definition: Definition;
}
