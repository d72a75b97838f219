import { visible } from './captions';
import { isGroup, type Edge, type EdgeKind, type Element, type Graph, type NodeKind } from './graph';
import { INK, paintOf } from './palette';
import { Ranking } from './ranking';

/** `%` is the place of the text. */
const SHAPES: Readonly<Record<NodeKind, string>> = {
  start: '@{ shape: f-circ }',
  end: '(((" ")))',
  fork: '@{ shape: fork }',
  state: '(%)',
  final: '([%])',
  history: '([%])',
  any: '(%)',
  note: '[%]',
  stage: '[%]',
  composer: '[/%\\]',
  decision: '{{%}}',
  label: '>%]',
  done: '([%])',
  deadEnd: '[\\%/]',
  flow: '[[%]]',
  tbd: '[%]',
};
const ARROWS: Readonly<Record<EdgeKind, string>> = { plain: '-->', automatic: '-.->', link: '-.-' };

/** Always a flowchart: Mermaid's state diagram has no history states, no arrows between regions and no route shapes. */
export function printMermaid(graph: Graph): string {
  const classes = new Map<string, { style: string; ids: string[] }>();

  function printElement(element: Element): string[] {
    const { id, kind, title, details, isActive } = element;
    const name = `${kind}${isActive ? 'Active' : 'Style'}`;
    const entry = classes.get(name) ?? { style: styleOf(element), ids: [] };
    classes.set(name, entry);
    entry.ids.push(id);
    if (!isGroup(element)) return [id + SHAPES[element.kind].replace('%', () => textOf([title, ...details]))];
    // Mermaid leaves room for one line of title, so the details go inside. Its `text` shape would read them as Markdown.
    const note =
      details.length === 0
        ? []
        : [`${id}_details[${textOf(details)}]`, `style ${id}_details fill:none,stroke:none,color:${INK}`];
    const body = ['direction TB', ...note, ...element.members.flatMap(printElement)];
    return [`subgraph ${id} [${textOf([title])}]`, ...body.map((line) => `  ${line}`), 'end'];
  }

  const ranking = new Ranking(graph);
  const lines = [...graph.members.flatMap(printElement), ...graph.edges.flatMap((edge) => printEdge(edge, ranking))];
  for (const [name, { style, ids }] of classes) lines.push(`classDef ${name} ${style}`, `class ${ids.join()} ${name}`);
  return ['flowchart TB', ...lines.map((line) => `  ${line}`), ''].join('\n');
}

function printEdge(edge: Edge, ranking: Ranking): string[] {
  const { from, to, kind, labels } = edge;
  // A route that no line enters is laid out as one tall node, which stretches the states beside it.
  const target = (kind === 'link' && isGroup(to) ? to.members[0] : undefined) ?? to;
  const arrow = `${from.id} ${ARROWS[kind]}${labels.length === 0 ? '' : `|${textOf(labels)}|`} ${target.id}`;
  if (ranking.isBack(edge) || isGroup(from) === isGroup(target)) return [arrow];
  // Unseen links keep a state above or below a group. Beside it, arrows would run under boxes.
  const heads = ranking.nodesAtSide(target, 'top');
  return [
    ...ranking
      .nodesAtSide(from, 'bottom')
      .flatMap((tail) => heads.map(({ id }) => `${tail.id} ${isGroup(from) ? '~~~~~' : '~~~'} ${id}`)),
    arrow,
  ];
}

function styleOf(element: Element): string {
  const { fill, stroke, isDashed, isBold } = paintOf(element);
  // Mermaid's only double border is a circle, which grows so tall that arrows pass under it.
  const width = element.kind === 'final' ? 5 : isBold && 3;
  const border = [width && `stroke-width:${width}px`, isDashed && 'stroke-dasharray:5 4'].filter(Boolean);
  return [`fill:${fill}`, `stroke:${stroke}`, `color:${INK}`, ...border].join();
}

/**
 * Mermaid looks for directives, comments, Markdown, HTML, icons, formulas and `direction TB` even inside quotes. So only
 * what is known to be harmless is written as it is, and all else as a numbered entity.
 */
const UNSAFE = /[^\p{L}\p{N} ,/[\]_.-]|(?<![\p{L}\p{N}])[_.-]|[_.-](?![\p{L}\p{N}])|(?<=^|direction) | $/gu;

/** Formulas and icons are found even after entities are decoded, so an unseen word joiner splits their marks. */
const MARKUP = /(?<=\$)(?=\$)|(?<=:)(?=fa-)/g;

function textOf(lines: readonly string[]): string {
  const escaped = lines.map((line) =>
    visible(line)
      .replace(MARKUP, '\u2060')
      .replace(UNSAFE, (character) => `#${character.codePointAt(0)};`),
  );
  return `"${escaped.join('<br>')}"`;
}
