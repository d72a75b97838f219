import { withoutUndefined } from '../../values/plain-object';
import type { InvocationRow } from '../invocation-store';
import type { ErrorRecord } from '../records/log-entry';
import { troubleOf, type Trouble } from '../records/trouble';
import type { Position } from './position';

/** Where one invocation of an execution stands. */
export interface InvocationSummary {
  readonly id: string;
  /** `null` in a flow. */
  readonly state: string | null;
  /** `waiting`: for a worker, or for the end of a pause. */
  readonly status: 'waiting' | 'running' | 'compensating' | 'parked';
  /** The stages that have a packet, or the compensation or hook that is failing. */
  readonly stages: readonly {
    readonly component: string;
    /** Which try is running, or failed last. */
    readonly attempt: number;
    /** Why the last try failed, if it did. */
    readonly error?: ErrorRecord;
    /** During a pause: when it ends. */
    readonly retryAt?: number;
  }[];
  /** The last value of `step.progress` that was stored, as JSON. */
  readonly progress?: unknown;
}

export function summaryOfInvocation(row: InvocationRow): InvocationSummary {
  const { id, state, owner, cancelled, trouble } = row;
  const position = JSON.parse(row.position) as Position;
  const isCompensating = cancelled || position.failure !== undefined;
  const status = trouble !== null ? 'parked' : isCompensating ? 'compensating' : owner === null ? 'waiting' : 'running';
  const progress = row.progress === null ? undefined : (JSON.parse(row.progress) as { progress?: unknown }).progress;
  return withoutUndefined({
    id,
    state,
    status,
    stages: stagesOf(row, position, isCompensating).map(withoutUndefined),
    progress,
  });
}

function stagesOf(
  row: InvocationRow,
  { components, tokens, setback }: Position,
  isCompensating: boolean,
): InvocationSummary['stages'] {
  const trouble = troubleOfInvocation(row);
  if (trouble !== undefined)
    return [{ component: trouble.component ?? '', attempt: trouble.attempts, error: trouble.error }];
  if (setback !== undefined) {
    const { component = '', failures: attempt, error } = setback;
    return [{ component, attempt, error, retryAt: row.owner === null ? (row.dueAt ?? undefined) : undefined }];
  }
  return (isCompensating ? [] : tokens).flatMap(({ at, tries }) =>
    tries === undefined
      ? []
      : {
          component: components[at as number] as string,
          attempt: Math.max(1, tries.begun),
          error: tries.error,
          retryAt: tries.retryAt,
        },
  );
}

export function troubleOfInvocation({ trouble }: InvocationRow): Trouble | undefined {
  return troubleOf({ trouble, retryAt: null });
}
