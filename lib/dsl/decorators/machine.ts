import type { Mistake } from '../types/mistake';
import type { DeclaredContext, OrSayNone, StateName } from '../types/names';
import type { WorkflowOptions } from '../types/options';
import type { OnClass } from '../types/placement';
import type { StateAccessors } from '../types/state-field';
import { Workflow } from '../workflow';
import { declareClass } from './declare-class';

/** The options of `@Machine`. */
export interface MachineOptions<W, Services extends readonly unknown[]> extends WorkflowOptions<W, Services> {
  readonly initial: OrSayNone<W, StateName<W>, 'property of type State'>;
  /**
   * Where a model keeps its state: the name of a field, or two functions. Default `state`. Neither is async. With
   * parallel regions `set` may get a list, and a rollback may pass it whatever `get` gave before, even `undefined`.
   *
   * @example
   * field: { get: (order) => order.progress.stage, set: (order, stage) => { order.progress.stage = stage; } }
   */
  readonly field?:
    string | StateAccessors<unknown extends DeclaredContext<W> ? object : DeclaredContext<W>, StateName<W>>;
}

/** Declares a state machine or statechart, checks it, and makes the class injectable. */
export function Machine<W, Services extends readonly unknown[] = readonly unknown[]>(
  options: NoInfer<MachineOptions<W, Services>>,
): OnClass<W, W extends Workflow ? never : Mistake<'@Machine belongs on a class that extends Workflow'>, Services> {
  return declareClass('fsm', Workflow, 'Workflow', options);
}
