import { CompiledWorkflow } from '../../core';
import { writtenKeys } from '../../definition/written-keys';
import { isWorkflowClass, type Definition } from '../../dsl/workflow';
import type { LoadedWorkflow } from '../load/load-workflows';
import { deferWarnings } from './defer-warnings';
import { reachableStates } from './reachable-states';
import { routesIn } from './route-primitives';
import { placeholders, unreachablePrimitives } from './route-warnings';
import { implicitOrder, statesWithNoWayOut, unreachableStates } from './state-warnings';
import { unusedCompensations } from './unused-compensations';
import { unusedMembers, unusedRouting } from './unused-components';
import { warning, type Warning } from './warning';

/** The warnings of a valid workflow. `classes` are all the valid classes that are known, its subclasses among them. */
export function findWarnings(
  { definition, isFromSpecFile }: LoadedWorkflow,
  classes: readonly Definition[],
): Warning[] {
  const { spec, chart } = CompiledWorkflow.of(definition);
  const isClass = isWorkflowClass(definition);
  const reachable = reachableStates(chart);
  const routes = routesIn(spec, isClass);
  const toWritten = writtenKeys.get(spec);
  return [
    ...(isFromSpecFile ? implicitOrder(spec) : []),
    ...unreachableStates(chart, reachable),
    ...statesWithNoWayOut(chart, reachable),
    ...deferWarnings(chart),
    ...(isClass ? unusedMembers(definition, classes) : unusedRouting(spec)),
    ...unusedCompensations(spec, chart),
    ...routes.flatMap((route) => unreachablePrimitives(route, spec)),
    ...routes.flatMap(placeholders),
  ].map(({ code, keys, message }) => warning(code, toWritten?.(keys) ?? keys, message));
}
