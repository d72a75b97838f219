import { visible } from './captions';
import { isGroup, type Edge, type EdgeKind, type Element, type Graph, type Group, type NodeKind } from './graph';
import { FAINT_INK, INK, paintOf } from './palette';
import { Ranking, type Side } from './ranking';

const SHAPES: Readonly<Record<NodeKind, string>> = {
  start: 'shape=circle width=0.16 height=0.16 fixedsize=true',
  end: 'shape=doublecircle width=0.13 height=0.13 fixedsize=true',
  fork: 'shape=box width=0.5 height=0.06 fixedsize=true',
  state: 'shape=box',
  final: 'shape=box peripheries=2',
  history: 'shape=ellipse margin=0.05',
  any: 'shape=box',
  note: 'shape=note',
  stage: 'shape=box',
  composer: 'shape=box3d',
  decision: 'shape=hexagon margin=0.04',
  label: 'shape=ellipse height=0.3 margin=0.05',
  done: 'shape=box peripheries=2',
  deadEnd: 'shape=octagon margin=0.04',
  flow: 'shape=component',
  tbd: 'shape=box',
};
const ROUNDED = new Set<Element['kind']>(['state', 'final', 'any', 'done', 'compound', 'parallel', 'region']);
const LINES: Readonly<Record<EdgeKind, string>> = {
  plain: '',
  automatic: 'style=dashed',
  link: 'style=dotted arrowhead=none penwidth=1.5',
};

export function printDot(graph: Graph, fontName = 'Helvetica'): string {
  const font = `fontname="${fontName}" fontcolor="${INK}"`;
  const ranking = new Ranking(graph);
  const ports = new Map<Group, Set<Side>>();

  /**
   * Graphviz joins only nodes, so the arrow of a group goes to an unseen one at its top or bottom and is cut off at the
   * border.
   */
  function endOf(element: Element, side: Side): string {
    if (!isGroup(element)) return element.id;
    if (element.kind === 'route') return endOf(element.members[0] as Element, side);
    ports.set(element, (ports.get(element) ?? new Set<Side>()).add(side));
    return `${element.id}_${side}`;
  }

  function printPorts(group: Group): string[] {
    return [...(ports.get(group) ?? [])].flatMap((side) => {
      const port = endOf(group, side);
      const ties = ranking
        .nodesAtSide(group, side)
        .map(({ id }) => (side === 'top' ? `${port} -> ${id}` : `${id} -> ${port}`));
      return [`${port} [shape=point width=0.01 height=0.01 style=invis]`, ...ties.map((tie) => `${tie} [style=invis]`)];
    });
  }

  const edges = graph.edges.map((edge) => printEdge(edge, ranking.isBack(edge), endOf));
  const lines = [
    `graph [compound=true newrank=true bgcolor="white" pad=0.2 nodesep=0.4 ranksep=0.3 fontsize=13 labeljust=l ${font}]`,
    `node [fontsize=13 height=0.4 margin="0.16,0.07" ${font}]`,
    `edge [fontsize=11 arrowsize=0.7 color="${FAINT_INK}" ${font}]`,
    ...graph.members.flatMap((member) => printElement(member, printPorts)),
    ...edges,
  ];
  // The name of a graph has no escapes of its own, so only what is safe in quotes goes there.
  const name = graph.title.replace(/[^\p{L}\p{N} .-]/gu, '_');
  return [`digraph "${name}" {`, ...lines.map(indent), '}', ''].join('\n');
}

function printElement(element: Element, printPorts: (group: Group) => string[]): string[] {
  const { fill, stroke, isDashed, isBold } = paintOf(element);
  const style = ['filled', ROUNDED.has(element.kind) && 'rounded', isDashed && 'dashed'].filter(Boolean).join();
  const look = [
    `label=${labelOf(element)} class="${element.kind}${element.isActive ? ' active' : ''}"`,
    `style="${style}" fillcolor="${fill}" color="${stroke}" penwidth=${isBold ? 2.5 : 1}`,
    ...(element.anchor === undefined ? [] : [`id="${element.anchor}"`]),
  ].join(' ');
  if (!isGroup(element)) return [`${element.id} [${look} ${SHAPES[element.kind]}]`];
  const body = [
    `graph [${look} margin=14]`,
    ...element.members.flatMap((member) => printElement(member, printPorts)),
    ...printPorts(element),
  ];
  return [`subgraph cluster_${element.id} {`, ...body.map(indent), '}'];
}

function labelOf(element: Element): string {
  if (element.title === '') return '""';
  const details = element.details.map((line) => `<font point-size="10" color="${FAINT_INK}">${escape(line)}</font>`);
  const lines = [escape(element.title), ...details];
  return `<${isGroup(element) ? lines.map((line) => `${line}<br align="left"/>`).join('') : lines.join('<br/>')}>`;
}

function printEdge(edge: Edge, isBack: boolean, endOf: (element: Element, side: Side) => string): string {
  const { kind, labels } = edge;
  const [from, to] = isBack ? [edge.to, edge.from] : [edge.from, edge.to];
  const attributes = [
    // The spaces keep the text off the line.
    labels.length > 0 && `label=<${labels.map((label) => `  ${escape(label)}  <br align="left"/>`).join('')}>`,
    isGroup(from) && `ltail=cluster_${from.id}`,
    isGroup(to) && `lhead=cluster_${to.id}`,
    isBack && 'dir=back',
    LINES[kind],
  ].filter(Boolean);
  const ends = `${endOf(from, 'bottom')} -> ${endOf(to, 'top')}`;
  return attributes.length === 0 ? ends : `${ends} [${attributes.join(' ')}]`;
}

/** For an HTML-like label, in which Graphviz still expands `\N` and its kin. */
function escape(text: string): string {
  return visible(text)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll('\\', '\\\\');
}

function indent(line: string): string {
  return `  ${line}`;
}
