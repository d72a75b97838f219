/**
 * What the floors above may use of the core. A driver makes a `Macrostep` of a snapshot and an event, runs it, commits
 * the result with its effects, and announces them:
 *
 *     const macrostep = eventMacrostep(core, snapshot, event, payload, ASYNC);
 *     const result = await macrostep.run();
 *     await write(macrostep, tx); // If the commit fails, the result is macrostep.fail(thrown).
 *     await announce(macrostep);
 */
export {
  deferredMacrostep,
  eventMacrostep,
  outcomeMacrostep,
  resumeMacrostep,
  setContext,
  startMacrostep,
  timerMacrostep,
  type Macrostep,
} from './macrostep/macrostep';
export type { Dispatcher, Request, Sender } from './dispatcher';
export { announce, hasWrites, requestsOf, write, writeInEngineTransaction, type EffectSource } from './effects';
export { ASYNC, SYNC, type RunMode } from './run-mode';
export { transact, type Transaction } from './transaction';

// Questions that change nothing.
export { reactionFor } from './macrostep/accept-event';
export { allowedEvents, can } from './macrostep/ask';
export { nextDeferred, wouldDefer } from './snapshot/deferred';
export { project, type Projection } from './snapshot/projection';

// What a macrostep runs on.
export { Core, type Settings } from './core';
export { cancelWithFault, childDefinitionOf } from './link/child-workflow';
export { CompiledWorkflow } from './link/compiled-workflow';
export type { Reports } from './observers';
export { omitSecrets, pathsOf, type SecretFields, type SecretPath } from './secrets/secret-paths';
export { SecretValues } from './secrets/secret-values';
export { fieldsOfEvent, type PayloadField } from './payload/event-fields';
export { classValidator } from './payload/libraries';
export { firstSnapshot, newExecution, START_OPTIONS, type StartOptions } from './snapshot/new-execution';
export type { Result, Runtime } from './snapshot/runtime';
export { Snapshot } from './snapshot/snapshot';

// For routes that run outside any macrostep: a flow's calls and streams, and invocations.
export { childEndOf, childStart, idTaken } from './invocation/child-start';
export { InvocationScope } from './invocation/invocation-scope';
export type { InvocationInput } from './snapshot/details';
export { CallScope, StreamScope } from './flow-scope';

// For drivers that take one event of an execution at a time.
export { callingSection, callWithin, isCalledFrom, refuseToBeAwaited, type CriticalSection } from './self-send';
