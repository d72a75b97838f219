import { childEndOf, type Macrostep, type Snapshot } from '../../core';
import type { ParentLink } from '../../execution/child';
import type { Invocation } from '../../execution/invocation';
import type { LinkedRoute } from '../../pipeline/link-route';
import type { InvocationCommand } from '../invocation-rows';
import { checkpointFrom, versionOf, type StoredSnapshot } from '../records/stored-snapshot';
import type { RunnerContext } from '../runner-context';
import { ENDED_BATCH, firstPosition, INPUT_BATCH, ORIGIN_BATCH } from './position';

/** The invocations that a macrostep has started and cancelled. `checkpoint` is the one that is committed with them. */
export function commandsOf(
  { core, checkpoints }: RunnerContext,
  macrostep: Macrostep,
  after: Snapshot,
  checkpoint: string,
): InvocationCommand[] {
  const { before, finishes } = macrostep;
  if (before.invocations === after.invocations) return [];
  const isIn = ({ invocations }: Snapshot, { id }: Invocation): boolean => invocations.some((each) => each.id === id);
  const { workflow } = after.execution;

  const cancelled = before.invocations.filter((each) => !isIn(after, each) && each.id !== finishes?.id);
  const started = after.invocations.filter((each) => !isIn(before, each));
  return [
    ...cancelled.map(({ id }) => ({ type: 'cancel', id }) as const),
    ...started.map((invocation): InvocationCommand => {
      const position = firstPosition(
        core.linker.programFor(workflow).routeOf(invocation) as LinkedRoute,
        macrostep.now,
      );
      const input = checkpoints.saveValue('input', after.details.inputs[invocation.id]?.packet);
      // The origin would keep the secrets of deferred events for longer than they are kept.
      const origin =
        after.deferred.length === 0
          ? checkpoint
          : checkpoints.savePacked(after.withDetails({ deferred: [] })).checkpoint;
      const put = [[ORIGIN_BATCH, 0, origin] as const, [INPUT_BATCH, 0, input] as const];
      return { type: 'start', ...invocation, version: workflow.ir.version, position: JSON.stringify(position), put };
    }),
  ];
}

/** Cancels the invocations that the stored checkpoint had, and that a migration has taken out of `restored`. */
export function cancelDropped(stored: StoredSnapshot | undefined, restored: Snapshot): InvocationCommand[] {
  if (stored === undefined || versionOf(stored) === restored.execution.workflow.ir.version) return [];
  return (checkpointFrom(stored).invocations ?? [])
    .filter(({ id }) => !restored.invocations.some((each) => each.id === id))
    .map(({ id }) => ({ type: 'cancel', id }));
}

/** Tells the parent of an execution that is done, if it has one. */
export function reportToParent(
  { checkpoints }: RunnerContext,
  { execution, details, lastResult, context }: Snapshot,
): InvocationCommand[] {
  const { parent, tenantId } = execution;
  if (parent === undefined) return [];
  const end = childEndOf(details.halt, details.halt === undefined ? context : lastResult);
  return [reportOf(tenantId, parent, checkpoints.saveValue('end', end))];
}

/** The same for an execution that an operator has ended, with no definition at hand. */
export function reportHalt(ended: StoredSnapshot): InvocationCommand[] {
  const { parent, tenantId, halt } = checkpointFrom(ended);
  return parent === undefined ? [] : [reportOf(tenantId, parent, JSON.stringify({ end: childEndOf(halt) }))];
}

export function reportOf(
  tenantId: string,
  { workflow, executionId, invocation, place = 0 }: ParentLink,
  end: string,
): InvocationCommand {
  return {
    type: 'report',
    id: invocation,
    parent: { tenantId, workflow, executionId },
    put: [ENDED_BATCH, place, end],
  };
}

/** A worker in another process learns of a cancellation or a child's end when it renews its lease. One in this process need not wait. */
export function tellLocalWorkers(
  { leases }: Pick<RunnerContext, 'leases'>,
  commands: readonly InvocationCommand[],
): void {
  for (const { type, id } of commands) {
    if (type === 'cancel') leases.get(id)?.cancel();
    if (type === 'report') void leases.get(id)?.poll();
  }
}
