import type { WrittenSpec } from '../definition/written-spec';
import { DiagramOptions, Drawable, drawWorkflow } from './draw-workflow';
import { printDot } from './print-dot';
import { printMermaid } from './print-mermaid';
import { renderSvg } from './render-svg';

export type { DiagramOptions, Drawable };

/**
 * Draws a workflow as a Mermaid flowchart. Runs none of its handlers and needs no services.
 *
 * @example
 * const text = toMermaid(Order, { active: runtime.activeStates });
 */
export function toMermaid(workflow: Drawable<WrittenSpec>, options?: DiagramOptions): string {
  return printMermaid(drawWorkflow(workflow, options));
}

/** Draws a workflow in DOT, the language of Graphviz. */
export function toDot(workflow: Drawable<WrittenSpec>, options?: DiagramOptions): string {
  return printDot(drawWorkflow(workflow, options));
}

/**
 * Draws a workflow as an SVG image. Needs the optional package `@viz-js/viz`.
 *
 * @example
 * await writeFile('order.svg', await toSvg(Order));
 */
export async function toSvg(workflow: Drawable<WrittenSpec>, options?: DiagramOptions): Promise<string> {
  return renderSvg(drawWorkflow(workflow, options));
}
