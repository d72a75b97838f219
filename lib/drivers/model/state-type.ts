import { CompiledWorkflow } from '../../core';
import type { StateOf } from '../../dsl/types/names';
import type { Definition, Workflow } from '../../dsl/workflow';
import { leafNamesOf, unknownState } from './model-state';

/** The states that a model's field can hold. */
export interface StateType<State extends string = string> {
  /** The leaves, in the order of their declaration. */
  readonly values: State[];
  readonly is: (value: unknown) => value is State;
  /** Gives the value back as a state, or throws `unknown_state`. */
  readonly parse: (value: unknown) => State;
}

/**
 * A workflow's states as an enum, for an ORM's column.
 *
 * @example
 * ```ts
 * @Column({ type: 'enum', enum: stateType(Order).values }) state!: StateOf<Order>;
 * ```
 */
export function stateType<W extends Workflow>(definition: Definition<W>): StateType<StateOf<W>> {
  const { chart } = CompiledWorkflow.of(definition);
  const values = leafNamesOf(chart) as StateOf<W>[];
  const known = new Set<unknown>(values);
  const is = (value: unknown): value is StateOf<W> => known.has(value);
  const parse = (value: unknown): StateOf<W> => {
    if (is(value)) return value;
    throw unknownState(chart, value, 'Got');
  };
  return { values, is, parse };
}
