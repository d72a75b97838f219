import { instance } from '@viz-js/viz';
import { JSDOM } from 'jsdom';
import { toMermaid, toSvg } from 'stemflow/diagram';

/** What a reader would see. Boxes and arrows have the same ids in both languages; lines of text are joined by `\n`. */
export interface Picture {
  boxes: Record<string, { text: string; isActive: boolean }>;
  arrows: { from?: string; to?: string; text: string }[];
}

const { window } = new JSDOM('');
const importModule = new Function('name', 'return import(name)');
let mermaid;

/** Mermaid needs a DOM. It has one only for the call, since other libraries take `window` for a browser. */
async function parseMermaid(text) {
  Object.assign(globalThis, { window, document: window.document });
  try {
    // Its own bundle, which loads in a fifth of the time.
    mermaid ??= (await importModule('mermaid/dist/mermaid.esm.min.mjs')).default;
    await mermaid.parse(text);
    return (await mermaid.mermaidAPI.getDiagramFromText(text)).db;
  } finally {
    delete globalThis.window;
    delete globalThis.document;
  }
}

/** Mermaid holds entities as placeholders until it renders them as HTML. */
function shown(label = '') {
  const element = window.document.createElement('div');
  element.innerHTML = label
    .replaceAll('ﬂ°°', '&#')
    .replaceAll('¶ß', ';')
    .replace(/<br\s*\/?>/g, '\n');
  // Mermaid would go on to replace these with a formula or an icon.
  return element.textContent.replace(/\$\$.*\$\$|fa:fa-\w+/g, '').replaceAll('\u2060', '');
}

export async function readMermaid(workflow, options?): Promise<Picture & { parents: Record<string, string> }> {
  const db = await parseMermaid(toMermaid(workflow, options));
  const groups = db.getSubGraphs();
  const vertices = db.getVertices();
  const boxes = {};
  for (const { id, text, title, classes } of [...vertices.values(), ...groups]) {
    if (id.endsWith('_details')) continue;
    const lines = [title ?? (text === id ? '' : text.trim()), vertices.get(`${id}_details`)?.text];
    const isActive = classes.some((name) => name.endsWith('Active'));
    boxes[id] = { text: lines.filter(Boolean).map(shown).join('\n'), isActive };
  }
  return {
    boxes,
    arrows: db
      .getEdges()
      .filter(({ stroke }) => stroke !== 'invisible')
      .map(({ start, end, text }) => ({ from: start, to: end, text: shown(text) })),
    parents: Object.fromEntries(groups.flatMap(({ id, nodes }) => nodes.map((node) => [node, id]))),
  };
}

/** Parses as XML, and so throws on an SVG that is not well-formed. */
export function parseSvg(svg: string): Picture {
  const document = new window.DOMParser().parseFromString(svg, 'image/svg+xml');
  if (document.querySelector('parsererror')) throw new Error(document.documentElement.textContent);
  const linesOf = (element) =>
    [...element.querySelectorAll('text')].map((text) => text.textContent.replaceAll('\u00a0', ' '));
  const boxes = [...document.querySelectorAll('g.node, g.cluster')].map((element) => [
    element.querySelector('title').textContent.replace('cluster_', ''),
    { text: linesOf(element).join('\n'), isActive: element.classList.contains('active') },
  ]);
  const arrows = [...document.querySelectorAll('g.edge')].map((element) => {
    const [from, to] = element.querySelector('title').textContent.split('->');
    const lines = linesOf(element).map((line) => line.slice(2, -2));
    return { from, to, text: lines.join('\n') };
  });
  return { boxes: Object.fromEntries(boxes), arrows };
}

export async function readSvg(workflow, options?): Promise<Picture> {
  return parseSvg(await toSvg(workflow, options));
}

const graphviz = instance();

/** Graphviz's layout of a DOT text, with its warnings. */
export async function layOut(dot: string) {
  const { output, errors } = (await graphviz).render(dot, { format: 'json' });
  return { ...JSON.parse(output ?? '{}'), errors };
}

export function textsOf({ boxes }: Picture): string[] {
  return Object.values(boxes).map(({ text }) => text);
}

/** Each arrow as `from -> to: text`, by titles. `*` is a box without text. */
export function arrowsOf({ boxes, arrows }: Picture): string[] {
  const titleOf = (id) => boxes[id].text.split('\n')[0] || '*';
  return arrows.map(({ from, to, text }) => `${titleOf(from)} -> ${titleOf(to)}${text && `: ${text}`}`);
}
