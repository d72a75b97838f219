import { withoutUndefined } from '../../values/plain-object';
import type { InvocationRow } from '../invocation-rows';
import type { ErrorRecord } from '../records/log-entry';
import { troubleOf, type Trouble } from '../records/trouble';
import type { Position } from './position';

/** Where one invocation of an execution stands. */
export interface InvocationSummary {
  readonly id: string;
  /** `null` in a flow. */
  readonly state: string | null;
  /** Which of the state's invocations this is, from 0. */
  readonly index: number;
  /** `waiting`: for a worker, for the end of a pause, or for children. */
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
    /** The child that the packet waits for. */
    readonly child?: { readonly workflow: string; readonly executionId: string };
  }[];
  /** The last value of `step.progress` that was stored, as JSON. */
  readonly progress?: unknown;
}

export function summaryOfInvocation(row: InvocationRow): InvocationSummary {
  const { id, state, index, owner, cancelled, trouble } = row;
  const position = JSON.parse(row.position) as Position;
  const isCompensating = cancelled || position.failure !== undefined;
  const status = trouble !== null ? 'parked' : isCompensating ? 'compensating' : owner === null ? 'waiting' : 'running';
  const progress = row.progress === null ? undefined : (JSON.parse(row.progress) as { progress?: unknown }).progress;
  return withoutUndefined({
    id,
    state,
    index,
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
  return tokens.flatMap(({ at, tries, child }) =>
    tries === undefined || (isCompensating && child === undefined)
      ? []
      : {
          component: components[at as number] as string,
          attempt: Math.max(1, tries.begun),
          error: tries.error,
          retryAt: tries.retryAt,
          child: child && { workflow: child.workflow, executionId: child.executionId },
        },
  );
}

export function troubleOfInvocation({ trouble }: InvocationRow): Trouble | undefined {
  return troubleOf({ trouble, retryAt: null });
}
