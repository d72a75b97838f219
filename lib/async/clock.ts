/** The engine's source of time. Pass a `ManualClock` in tests. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  /** Calls `callback` once, after `delay` milliseconds. The function that it returns cancels the call. */
  schedule(callback: () => void, delay: number): () => void;
}

/** `setTimeout` fires at once for anything longer, about 25 days. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  schedule(callback, delay) {
    let timeout: NodeJS.Timeout;
    const arm = (left: number): void => {
      timeout =
        left > LONGEST_TIMEOUT ? setTimeout(arm, LONGEST_TIMEOUT, left - LONGEST_TIMEOUT) : setTimeout(callback, left);
    };
    arm(Math.max(0, delay));
    return () => clearTimeout(timeout);
  },
};
