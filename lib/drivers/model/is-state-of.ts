import type { ValidationOptions } from 'class-validator';
import { classValidator } from '../../core';
import { isContext } from '../../dsl/reader/metadata';
import { isWorkflowClass, type Definition } from '../../dsl/workflow';
import { stateType, type StateType } from './state-type';

/**
 * A class-validator rule: the field holds a state of the workflow. Pass a function where the two files import each other.
 *
 * @example
 * ```ts
 * @IsStateOf(Order) state!: StateOf<Order>;
 * ```
 */
export function IsStateOf(workflow: Definition | (() => Definition), options?: ValidationOptions): PropertyDecorator {
  let type = typeof workflow === 'function' && !isWorkflowClass(workflow) ? undefined : stateType(workflow);
  const states = (): StateType => (type ??= stateType((workflow as () => Definition)()));
  const { ValidateBy, buildMessage } = classValidator();
  const validator = {
    validate: (value: unknown) => states().is(value),
    defaultMessage: buildMessage((each) => `${each}$property must be one of: ${states().values.join(', ')}`, options),
  };
  const decorate = ValidateBy({ name: 'isStateOf', validator }, options);
  return (target, key) => {
    if (isContext(key))
      throw new TypeError('@IsStateOf needs "experimentalDecorators", as class-validator does. Or use stateType().');
    decorate(target, key);
  };
}
