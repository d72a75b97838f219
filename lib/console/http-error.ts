import { warn } from '../errors/warn';
import { WorkflowError, type ErrorCode } from '../errors/workflow-error';
import { messageOf } from '../values/thrown';
import type { ErrorView } from './views';

/** An answer that is not 2xx. Its message goes to the browser. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly view: ErrorView,
  ) {
    super(view.message);
  }
}

/** Somebody who opens an address reads the answer, and the page's own requests parse it. */
export function errorResponse({ status, view }: HttpError, { headers }: Request): Response {
  const isRead = headers.get('accept')?.startsWith('text/html') === true;
  return isRead ? new Response(view.message, { status }) : Response.json(view, { status });
}

export function badRequest(message: string): HttpError {
  return new HttpError(400, { code: 'invalid_argument', message });
}

/** Also for what exists and is another tenant's, in the same words, so that the answer tells nothing of it. */
export function notFound(what: 'page' | 'workflow' | 'tenant' | 'execution' | 'value'): HttpError {
  return new HttpError(404, { code: 'not_found', message: `There is no such ${what}.` });
}

export function forbidden(message: string): HttpError {
  return new HttpError(403, { code: 'forbidden', message });
}

export function failed(): HttpError {
  return new HttpError(500, { code: 'failed', message: "The console could not answer. The server's log says why." });
}

const STATUSES: Partial<Record<ErrorCode, number>> = {
  invalid_argument: 400,
  unknown_state: 400,
  not_allowed: 409,
  conflict: 409,
  idempotency_mismatch: 409,
  bad_checkpoint: 409,
  checkpoint_mismatch: 409,
  limit_exceeded: 413,
  runner_closed: 503,
};

/** Gives nothing for a failure that is not the request's fault, and whose message may name hosts or files. */
export function httpErrorOf(thrown: unknown): HttpError | undefined {
  if (thrown instanceof HttpError) return thrown;
  if (!(thrown instanceof WorkflowError)) return undefined;
  if (thrown.code === 'unknown_execution') return notFound('execution');
  const status = STATUSES[thrown.code];
  return status === undefined ? undefined : new HttpError(status, { code: thrown.code, message: thrown.message });
}

export function warnOfFailure(thrown: unknown): void {
  warn(`The console failed: ${messageOf(thrown)}`);
}
