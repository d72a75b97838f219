import { explainIfMissing } from '../errors/require-optional';
import { withRequire } from '../platform/with-require';
import type { Graph } from './graph';
import { printDot } from './print-dot';

/** The part of @viz-js/viz in use, spelt out so that our declarations do not depend on an optional package. */
interface Viz {
  instance(): Promise<{ renderString(dot: string, options: { format: string }): string }>;
}

/**
 * The reader's font is not known, so each label gets the room that it would take in a wide one. Graphviz knows Verdana's
 * widths, which are about those of DejaVu Sans, and with them it allows a full square for a Chinese or Japanese character.
 */
const LAYOUT_FONT = 'Verdana';
const FONTS = 'Arial,Liberation Sans,Helvetica,sans-serif';

/** Each drawing gets its own Graphviz, so that one that fails or grows large leaves nothing behind. */
export async function renderSvg(graph: Graph): Promise<string> {
  const viz = withRequire(loadViz);
  const svg = (await viz.instance()).renderString(printDot(graph, LAYOUT_FONT), { format: 'svg' });
  // Without the XML prolog, the text serves both as a file and inside a page.
  return svg
    .slice(svg.indexOf('<svg'))
    .replace(/(?<=<text [^>]*font-family=")[^"]*/g, FONTS)
    .replace(/<g [^>]*class="node[^]*?<\/g>/g, centreLabel)
    .replace(/<g [^>]*class="cluster[^]*?<\/g>/g, lowerLabel);
}

/** Graphviz sets a group's label higher if it has several lines, so that it touches the top border. */
function lowerLabel(group: string): string {
  return group.split('<text ').length > 2 ? group.replaceAll('<text ', '<text dy="2.3" ') : group;
}

/** Graphviz places a line by its left end, which centres it only in the font of the layout. */
function centreLabel(node: string): string {
  // The first shape's centre, or its points as `x,y x,y`.
  const outline = / (?:cx|points|d)="([^"]*)"/.exec(node)?.[1] ?? '';
  const xs = [...outline.matchAll(/([-\d.]+)(?:,[-\d.]+)?/g)].map(([, x]) => Number(x));
  const centre = ((Math.min(...xs) + Math.max(...xs)) / 2).toFixed(2);
  return node.replace(/(?<=<text [^>]*)text-anchor="start" x="[^"]*"/g, `text-anchor="middle" x="${centre}"`);
}

/** A `try` right around the `require` tells a bundler that the package may be absent, as it may for the console. */
function loadViz(): Viz {
  try {
    return require('@viz-js/viz') as Viz;
  } catch (thrown) {
    throw explainIfMissing('@viz-js/viz', 'An SVG diagram', thrown);
  }
}
