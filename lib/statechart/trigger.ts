import type { EventIr } from '../compiler/ir';

/** Whatever can select transitions: an event, the start, a timer, finished children, an invocation's outcome, or no event (`always`). */
export interface Trigger extends EventIr {
  readonly kind: 'event' | 'init' | 'always' | 'done' | 'timer' | 'outcome';
}

export function internalTrigger(kind: Trigger['kind'], name: string, transitions: Trigger['transitions']): Trigger {
  return { name, payload: null, guards: [], before: [], after: [], transitions, kind };
}
