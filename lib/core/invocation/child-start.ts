import type { SignalSource } from '../../async/abort-scope';
import { WorkflowError } from '../../errors/workflow-error';
import type { ChildEnd } from '../../execution/child';
import type { Halt } from '../../execution/halt';
import type { ChildNode } from '../../pipeline/primitives/child';
import type { Token, Tries } from '../../pipeline/route-node';
import { describeValue } from '../../values/describe-value';
import type { StartOptions } from '../snapshot/new-execution';
import type { InvocationScope } from './invocation-scope';

/**
 * The options with which to start the child of a token. `restarts` counts the children that have failed for it before an
 * operator's `retry`, which keep their ids.
 */
export async function childStart(
  scope: InvocationScope,
  token: Token,
  packet: unknown,
  signals: SignalSource,
  restarts = 0,
): Promise<Required<Pick<StartOptions, 'parent'>> & StartOptions & { readonly executionId: string }> {
  const { core, execution, invocation } = scope;
  const { component, definition, naming } = token.at as ChildNode;
  const { call } = token.tries as Tries;
  const depth = (execution.parent?.depth ?? 0) + 1;
  const { nestingLimit } = core.settings;
  if (depth > nestingLimit)
    throw new WorkflowError('limit_exceeded', `children nest deeper than ${nestingLimit} levels (nestingLimit).`);

  const executionId =
    naming === undefined
      ? scope.keyOf(restarts === 0 ? call : `${call} again ${restarts}`)
      : await naming.call(packet, scope.stepFor(component, signals, call));
  if (typeof executionId !== 'string' || executionId === '')
    throw new WorkflowError('invalid_argument', `its 'id' must give a string, and gave ${describeValue(executionId)}.`);

  const { workflow, tenantId } = scope.subject;
  const parent = { workflow, executionId: execution.executionId, depth, invocation: invocation.id };
  const isFlow = core.linker.compile(definition).ir.profile === 'flow';
  return { tenantId, executionId, meta: execution.meta, parent, ...(isFlow ? { input: packet } : { context: packet }) };
}

/** What the parent hears of an execution that is done. `packet` is its last context, or its flow's result. */
export function childEndOf(halt: Halt | undefined, packet?: unknown): ChildEnd {
  if (halt?.reason === 'failed') return { error: halt.error };
  if (halt?.reason !== 'cancelled') return { packet };
  return { error: { code: 'cancelled', message: `it was cancelled${halt.message ? `: ${halt.message}` : '.'}` } };
}

export function idTaken(executionId: string): ChildEnd {
  return {
    error: { code: 'already_started', message: `the id ${describeValue(executionId)} is taken.` },
    isUnstarted: true,
  };
}
