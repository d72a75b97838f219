import { backoffAfter } from '../async/backoff';
import type { Retry } from '../definition/route';
import { requireDuration, requireKnownOptions, requirePositive } from '../errors/check-arguments';

/** How often a queued event or a timer is tried before it is parked, and the pauses in between, in milliseconds. */
export interface RetryPolicy {
  readonly attempts: number;
  readonly backoff: number;
  readonly maxBackoff: number;
}

export function retryPolicyFrom(retry: Partial<Retry> = {}): RetryPolicy {
  requireKnownOptions('retry', retry, ['attempts', 'backoff', 'maxBackoff']);
  const { attempts = 10, backoff = '1s', maxBackoff = '5m' } = retry;
  return {
    attempts: requirePositive('retry.attempts', attempts),
    backoff: requireDuration('retry.backoff', backoff),
    maxBackoff: requireDuration('retry.maxBackoff', maxBackoff),
  };
}

/** When to try again after so many attempts have failed, or `null` once they are used up. */
export function retryAtAfter(attempts: number, policy: RetryPolicy, now: number): number | null {
  return attempts < policy.attempts ? Math.ceil(now + backoffAfter(attempts, policy.backoff, policy.maxBackoff)) : null;
}
