import { toSvg } from '../../diagram';
import { drawWorkflow, type Drawable } from '../../diagram/draw-workflow';
import { isGroup, type Element } from '../../diagram/graph';
import { WorkflowError } from '../../errors/workflow-error';
import { definitionOf, type Visit } from '../route';
import type { DiagramView } from '../views';

const [MOST_BOXES, MOST_LAYOUT_WORK] = [500, 5000];

const drawn = new WeakMap<object, Promise<DiagramView>>();

export async function diagramView(visit: Visit): Promise<DiagramView> {
  const definition = definitionOf(visit) as Drawable;
  const view = drawn.get(definition) ?? draw(definition, visit);
  drawn.set(definition, view);
  return view;
}

async function draw(workflow: Drawable, visit: Visit): Promise<DiagramView> {
  try {
    if (isTooLarge(workflow))
      return { whyNot: 'This workflow is too large to lay out here. The command stemflow diagram can draw it.' };
    return { svg: await toSvg(workflow) };
  } catch (thrown) {
    if (thrown instanceof WorkflowError && thrown.code === 'missing_package') return { whyNot: thrown.message };
    visit.report(thrown);
    return { whyNot: "This workflow could not be laid out. The server's log says why." };
  }
}

/** The layout stops the event loop. A tree is quick, and each further arrow may have to be led past every box. */
function isTooLarge(workflow: Drawable): boolean {
  const { edges, members } = drawWorkflow(workflow, undefined);
  const joined = new Set(edges.flatMap(({ from, to }) => [from, to])).size;
  const arrows = edges.filter(({ from, to }) => from !== to).length;
  return sizeOf(members) > MOST_BOXES || joined * (arrows - joined) > MOST_LAYOUT_WORK;
}

function sizeOf(elements: readonly Element[]): number {
  return elements.reduce((size, element) => size + 1 + (isGroup(element) ? sizeOf(element.members) : 0), 0);
}
