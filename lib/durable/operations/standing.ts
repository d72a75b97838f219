import type { Halt } from '../../execution/halt';
import type { InvocationError } from '../../execution/invocation';
import type { ErrorRecord } from '../records/log-entry';
import { haltOf } from '../records/stored-snapshot';
import type { ExecutionRow } from '../store';
import type { ExecutionSummary } from './list-executions';

/** A summary, with what only the checkpoint says: how the execution ended. */
export interface Standing extends ExecutionSummary {
  readonly status: 'active' | 'retrying' | 'parked' | 'done' | 'failed' | 'cancelled';
  /** Why a flow failed. What it passed to `fail` is left out, since that may hold secrets. */
  readonly failure?: Omit<InvocationError, 'reason'>;
  /** What was given to `cancel`. */
  readonly cancelReason?: string;
}

/** `row` is needed only for an execution that is done. */
export function standingOf(summary: ExecutionSummary, row: ExecutionRow | undefined): Standing {
  return standingWith(summary, row && haltOf(row));
}

export function standingWith(summary: ExecutionSummary, halt: Halt | undefined): Standing {
  if (halt?.reason === 'failed') {
    const { code, message, component } = halt.error;
    return { ...summary, status: 'failed', failure: { code, message, component } };
  }
  const stuck = stuckStatusOf(summary);
  if (halt?.reason === 'cancelled')
    return { ...summary, status: stuck ?? 'cancelled', cancelReason: halt.message || undefined };
  return { ...summary, status: stuck ?? (summary.done ? 'done' : 'active') };
}

function stuckStatusOf({ trouble, invocations = [] }: ExecutionSummary): 'parked' | 'retrying' | undefined {
  if (trouble?.retryAt === null || invocations.some(({ status }) => status === 'parked')) return 'parked';
  const isRetrying = trouble !== undefined || invocations.some(({ stages }) => stages.some(({ error }) => error));
  return isRetrying ? 'retrying' : undefined;
}

/** Why it is failed, parked or retrying. */
export function errorOfStanding({ trouble, failure, invocations = [] }: Standing): ErrorRecord | undefined {
  const stages = invocations.flatMap((each) => each.stages);
  const parked = trouble?.retryAt === null ? trouble : invocations.find(({ status }) => status === 'parked')?.stages[0];
  return failure ?? parked?.error ?? trouble?.error ?? stages.find(({ error }) => error)?.error;
}
