import type { Spec } from '../../definition/spec';
import { classDefinitionOf } from '../../dsl/reader/class-definition';
import { membersByClass } from '../../dsl/reader/metadata';
import { isWorkflowClass, type Definition, type WorkflowClass } from '../../dsl/workflow';
import { quote } from '../../values/describe-value';
import { allPrimitives, routesIn } from './route-primitives';
import { warning, type Warning } from './warning';

/** A class's own components that neither it nor a subclass names. It is free to leave out those that it inherits. */
export function unusedMembers(type: WorkflowClass, classes: readonly Definition[]): Warning[] {
  const subclasses = classes.filter(isWorkflowClass).filter((each) => each.prototype instanceof type);
  const used = new Set(
    [type, ...subclasses].flatMap((each) => {
      const { spec, references } = classDefinitionOf(each);
      return [...namesInRoutes(spec), ...references.map(({ name }) => name)];
    }),
  );
  return (membersByClass(type).at(-1) ?? [])
    .filter(({ kind }) => kind !== 'state' && kind !== 'event')
    .map(({ name }) => String(name))
    .filter((name) => !used.has(name))
    .map((name) => warning('unused_component', ['members', name], `no route uses ${quote(name)}.`));
}

/** In a data spec, only a resolver can be declared apart from a route. */
export function unusedRouting(spec: Spec): Warning[] {
  const used = new Set(namesInRoutes(spec));
  return Object.keys(spec.routing ?? {})
    .filter((name) => !used.has(name))
    .map((name) => warning('unused_component', ['routing', name], `no route uses ${quote(name)}.`));
}

function namesInRoutes(spec: Spec): string[] {
  return routesIn(spec, false)
    .flatMap(allPrimitives)
    .flatMap(({ primitive }) => [
      primitive[1],
      ...(primitive[0] === 'goto' && primitive[2].if ? [primitive[2].if] : []),
    ]);
}
