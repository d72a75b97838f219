import { newest } from '../snapshot/trail';
import type { Turn } from './turn';

/** Notes the breakpoints that this pass went by. A breakpoint stops nothing. */
export function recordBreakpoints(turn: Turn): undefined {
  const entered = turn.move?.transitions.flatMap((leg) => leg.entered.map(({ name }) => name)) ?? [];
  for (const { on, value } of turn.execution.workflow.ir.breakpoints) {
    if (on === 'event' ? value !== turn.accepted : !entered.includes(value)) continue;
    const hit = Object.freeze({ on, value, event: turn.event, at: turn.now });
    turn.note({
      breakpointHits: Object.freeze(newest([...turn.ledger.breakpointHits, hit], turn.core.settings.historyLimit)),
    });
    if (turn.core.observers.hears('breakpoint')) turn.report('breakpoint', hit);
  }
  return undefined;
}
