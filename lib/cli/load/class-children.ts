import { cancelWithFault, childDefinitionOf, CompiledWorkflow } from '../../core';
import { classDefinitionOf } from '../../dsl/reader/class-definition';
import type { WorkflowClass } from '../../dsl/workflow';
import { problem, type Problem } from '../../errors/problem';
import { messageOf } from '../../values/thrown';
import { classInspector } from './class-inspector';

/** The workflows that a valid class names in `@Child`. */
export function childrenOf(type: WorkflowClass): unknown[] {
  return [...classDefinitionOf(type).bindings.children.values()].map(childDefinitionOf);
}

/** What linking would find wrong with a class's children. A child class that is faulty has been reported by itself. */
export function childProblems(type: WorkflowClass): Problem[] {
  const { bindings, references } = classDefinitionOf(type);
  return [...bindings.children].flatMap(([name, given]) => {
    try {
      const definition = childDefinitionOf(given);
      if (classInspector.faults.has(definition as object)) return [];
      const cancelWith = references.find((each) => each.kind === 'child' && each.name === name)?.cancelWith;
      const fault = cancelWithFault(CompiledWorkflow.of(definition), cancelWith);
      return fault === undefined ? [] : [problem('unknown_event', ['members', name, 'cancelWith'], fault)];
    } catch (thrown) {
      return [problem('bad_primitive', ['members', name], messageOf(thrown))];
    }
  });
}
