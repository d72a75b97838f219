/** What went wrong, for code to tell failures apart. The page on errors says which are results and which are thrown. */
export type ErrorCode =
  | 'unknown_event'
  | 'not_allowed'
  | 'guard_rejected'
  | 'invalid_payload'
  | 'action_failed'
  | 'initial_entry_action_failed'
  | 'limit_exceeded'
  | 'async_handler'
  | 'timeout'
  | 'transaction_failed'
  | 'after_commit_failed'
  | 'invalid_definition'
  | 'invalid_argument'
  | 'actor_stopped'
  | 'cancelled'
  | 'self_send'
  | 'conflict'
  | 'unknown_state'
  | 'unknown_execution'
  | 'already_started'
  | 'idempotency_mismatch'
  | 'runner_closed'
  | 'store_failed'
  | 'missing_package'
  | 'unknown_workflow'
  | 'duplicate_workflow'
  | 'workflow_disabled'
  | 'tenant_mismatch'
  | 'bad_checkpoint'
  | 'checkpoint_mismatch'
  | 'missing_tenant_id';

/** Messages by the dotted path of a payload's field, such as `address.zip`. */
export type FieldErrors = Readonly<Record<string, readonly string[]>>;

/** What an error knows beyond its code and message. */
export interface ErrorDetails {
  readonly cause?: unknown;
  /** The guard that said no. */
  readonly guard?: string;
  /** The hook, guard or pipeline component that failed. */
  readonly component?: string;
  /** The packet that the component was working on. */
  readonly packet?: unknown;
  /** What a handler passed to `fail`. */
  readonly reason?: unknown;
  readonly fields?: FieldErrors;
  /** Where in a checkpoint, such as `context.lines[2].price`. */
  readonly path?: string;
}

/**
 * Every error of stemflow, whether it is thrown or comes in a result.
 *
 * @example
 * if (result.status === 'error' && result.error.code === 'guard_rejected') console.log(result.error.guard);
 */
export class WorkflowError extends Error implements ErrorDetails {
  readonly code: ErrorCode;
  declare readonly guard?: string;
  declare readonly component?: string;
  declare readonly packet?: unknown;
  declare readonly reason?: unknown;
  declare readonly fields?: FieldErrors;
  declare readonly path?: string;

  constructor(code: ErrorCode, message: string, details?: ErrorDetails) {
    super(message, details?.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    if (details === undefined) return;
    for (const [key, value] of Object.entries(details)) if (key !== 'cause') Reflect.set(this, key, value);
  }

  static {
    this.prototype.name = 'WorkflowError';
  }
}

export function isRunnerClosed(thrown: unknown): boolean {
  return thrown instanceof WorkflowError && thrown.code === 'runner_closed';
}
