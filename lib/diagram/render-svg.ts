import { requireOptional } from '../errors/require-optional';

/** The part of @viz-js/viz in use, spelt out so that our declarations do not depend on an optional package. */
interface Viz {
  instance(): Promise<{ renderString(dot: string, options: { format: string }): string }>;
}

/** The layout assumes the widths of Helvetica. These share them; in a system's default font the text may overflow. */
const FONTS = 'Arial,Liberation Sans,Helvetica,sans-serif';

/** Each drawing gets its own Graphviz, so that one that fails or grows large leaves nothing behind. */
export async function renderSvg(dot: string): Promise<string> {
  const viz = requireOptional('@viz-js/viz', 'An SVG diagram', () => require('@viz-js/viz') as Viz);
  const svg = (await viz.instance()).renderString(dot, { format: 'svg' });
  // Without the XML prolog, the text serves both as a file and inside a page.
  return svg.slice(svg.indexOf('<svg')).replace(/(?<=<text [^>]*font-family=")[^"]*/g, FONTS);
}
