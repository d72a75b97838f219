import { compile } from '../compiler/compile';
import { soundSpec } from '../definition/check/sound-spec';
import { notAWorkflow } from '../definition/not-a-workflow';
import type { Spec } from '../definition/spec';
import type { WrittenSpec } from '../definition/written-spec';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue, quote } from '../values/describe-value';
import { isPlainObject } from '../values/plain-object';
import { suggest } from '../values/suggest';
import { drawChart } from './draw-chart';
import { drawRoute } from './draw-route';
import { drawWizard } from './draw-wizard';
import { Graph, type Element } from './graph';

/** A workflow class, or a spec. */
export type Drawable<Data extends WrittenSpec = Spec> = Data | { spec(): Spec };

/** The options of `toMermaid`, `toDot` and `toSvg`. */
export interface DiagramOptions {
  /** States that stand out, with those that contain them. Usually `runtime.activeStates`. */
  readonly active?: readonly string[];
}

export function drawWorkflow(workflow: Drawable<WrittenSpec>, options: DiagramOptions | undefined): Graph {
  const { spec } = soundSpec(specOf(workflow));
  const ir = compile(spec);
  const graph = new Graph(ir.id);
  let states: ReadonlyMap<string, Element> = new Map();
  if (ir.profile === 'flow') drawRoute(graph, ir.route, undefined, { state: null, index: 0 });
  else states = ir.profile === 'stepwise' ? drawWizard(graph, ir, spec) : drawChart(graph, ir);

  for (const name of activeOf(options)) {
    let element = states.get(name);
    if (element === undefined) {
      const hint = suggest(name, states.keys());
      throw new WorkflowError('unknown_state', `${ir.id}: no state ${quote(name)} to show as active.${hint}`);
    }
    for (; element !== undefined; element = element.parent) element.isActive = true;
  }
  return graph;
}

function specOf(workflow: unknown): unknown {
  const source = workflow as { spec?: () => unknown } | null | undefined;
  if (typeof source?.spec === 'function') return source.spec();
  if (isPlainObject(workflow)) return workflow;
  throw notAWorkflow(workflow);
}

function activeOf(options: unknown): readonly string[] {
  const given = options ?? {};
  if (!isPlainObject(given)) {
    throw new WorkflowError('invalid_argument', `Expected options such as { active }, got ${describeValue(given)}.`);
  }
  const active = given.active ?? [];
  if (Array.isArray(active) && active.every((name) => typeof name === 'string')) return active;
  throw new WorkflowError('invalid_argument', `'active' must be a list of state names, got ${describeValue(active)}.`);
}
