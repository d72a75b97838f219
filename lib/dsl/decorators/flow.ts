import type { Checked, Mistake } from '../types/mistake';
import type { DeclaredContext, EventName, OutputOf, StateName } from '../types/names';
import type { WorkflowOptions } from '../types/options';
import type { ComponentName } from '../types/packets';
import type { OnClass } from '../types/placement';
import type { Entry, Into, RouteOf } from '../types/route';
import { Workflow } from '../workflow';
import { declareClass } from './declare-class';

/** The options of `@Flow`. */
export interface FlowOptions<W, Route, Services extends readonly unknown[]> extends WorkflowOptions<
  NoInfer<W>,
  Services
> {
  /** The names of the flow's components, in order. */
  readonly route: Checked<
    Route,
    RouteOf<
      W,
      Route,
      Entry<[DeclaredContext<W>], "the flow's input">,
      Into<W extends Workflow ? OutputOf<W> : unknown, "the flow's output">
    >
  >;
}

type FlowFault<W> = W extends Workflow
  ? [Marked<W>] extends [never]
    ? never
    : Mistake<'a flow has no states or events: use @Machine'>
  : Mistake<'@Flow belongs on a class that extends Workflow'>;

/** A member of type `any` would pass for a state. */
type Marked<W> = Exclude<StateName<W> | EventName<W>, ComponentName<W>>;

/**
 * Declares a pipeline with no states. The type arguments of `Workflow` are the packets that go in and come out.
 *
 * @example
 * ```ts
 * @Flow({ id: 'lengths', route: ['measure'] })
 * class Lengths extends Workflow<string, number> {
 *   @Stage() measure(word: string) { return word.length; }
 * }
 * ```
 */
export function Flow<W, const Route, Services extends readonly unknown[] = readonly unknown[]>(
  options: FlowOptions<W, Route, Services>,
): OnClass<W, FlowFault<W>, Services> {
  return declareClass('flow', Workflow, 'Workflow', options);
}
