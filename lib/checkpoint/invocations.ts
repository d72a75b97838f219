import type { Details, InvocationInput } from '../core/snapshot/details';
import type { Snapshot } from '../core/snapshot/snapshot';
import type { Invocation } from '../execution/invocation';
import type { SavedExecution } from '../execution/saved-execution';
import type { Configuration } from '../statechart/chart';
import { setOwn } from '../values/plain-object';
import type { CheckpointInvocation } from './checkpoint';

export function savedInvocations({ details, context: latest }: Snapshot): CheckpointInvocation[] | undefined {
  if (details.invocations.length === 0) return undefined;
  return details.invocations.map((invocation) => {
    const { context, packet } = details.inputs[invocation.id] ?? { context: latest, packet: latest };
    return { ...invocation, ...(context !== latest && { context }), ...(packet !== context && { input: packet }) };
  });
}

/**
 * The invocations that are left after the migrations. One whose state is no longer active is dropped, which cancels it.
 * `migrated` brings a context that an invocation started from up to date.
 */
export function restoredInvocations(
  stored: readonly CheckpointInvocation[],
  saved: SavedExecution,
  configuration: Configuration,
  migrated: (context: object) => object,
): Pick<Details, 'invocations' | 'inputs'> {
  const invocations: Invocation[] = [];
  const inputs: Record<string, InvocationInput> = {};
  for (const { id, state, index } of saved.invocations ?? stored) {
    const original = stored.find((each) => each.id === id);
    if (original === undefined || (state !== null && !configuration.has(state))) continue;
    const context = original.context === undefined ? saved.context : migrated(original.context as object);
    invocations.push(Object.freeze({ id, state, index }));
    setOwn(inputs, id, { context, packet: 'input' in original ? original.input : context });
  }
  return { invocations: Object.freeze(invocations), inputs };
}
