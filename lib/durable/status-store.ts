import type { InvocationRow } from './invocation-rows';

/** Just enough of an execution to tell whether it has changed. */
export interface ExecutionStatus {
  readonly id: number;
  readonly revision: number;
  readonly done: boolean;
  /** When asked for: those that have work left, which leaves out that of a flow that has failed. */
  readonly invocations?: readonly InvocationProgressRow[];
}

export type InvocationProgressRow = Pick<InvocationRow, 'id' | 'state' | 'progress'>;

/** The part of a store that waiters read. It goes by rows' ids, so it never answers with a later execution of the same name. */
export interface StatusStore {
  /** Those of the executions that still exist. */
  of(ids: readonly number[]): Promise<ExecutionStatus[]>;
  /** The same with `invocations`, all as of one moment. */
  withInvocations(ids: readonly number[]): Promise<ExecutionStatus[]>;
  /** The entries after number `after`, in order. */
  log(id: number, after: number, limit: number): Promise<{ readonly number: number; readonly entry: string }[]>;
}
