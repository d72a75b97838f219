export * from './in-memory';

import './with/checkpoints';
import './with/class-validator';
import './with/cron';
import './with/models';
import './with/nested-specs';
import './with/invocations';

export type { WorkOptions } from './durable/background';
export type { DurableExecution, SendOptions, SendResult } from './durable/durable-execution';
export type { ExecutionCounts } from './durable/operations/count-executions';
export type { ExecutionPage, ExecutionSummary, ListOptions } from './durable/operations/list-executions';
export type { InvocationSummary } from './durable/invocation/summary';
export type { LogEntry } from './durable/records/log-entry';
export type { Trouble } from './durable/records/trouble';
export { Runner, type RunnerOptions } from './durable/runner';
export type { Store } from './durable/store';
export type { ExecutionUpdate } from './durable/waiting/watch';
