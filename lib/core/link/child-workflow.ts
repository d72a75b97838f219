import { quote } from '../../values/describe-value';
import { suggest } from '../../values/suggest';
import type { CompiledWorkflow } from './compiled-workflow';

/** Calls the function of `@Child(() => Shipment)`. A class has a prototype, and an arrow function has none. */
export function childDefinitionOf(given: unknown): unknown {
  return typeof given === 'function' && !('prototype' in given) ? (given as () => unknown)() : given;
}

/** Says why `event` cannot be the `cancelWith` of a child, if it cannot. */
export function cancelWithFault({ label, chart, ir }: CompiledWorkflow, event: string | undefined): string | undefined {
  if (event === undefined) return undefined;
  if (ir.profile === 'flow') return `${label} is a flow, so it has no events. Leave 'cancelWith' out.`;
  if (chart.events.has(event)) return undefined;
  return `${label} has no event ${quote(event)}.${suggest(event, chart.events.keys())}`;
}
