import { h, type VNode } from 'preact';

// Only these come from the SVG into the page. So whatever a name holds, it cannot become a script, a link or a style.
const TAGS = new Set(['g', 'path', 'polygon', 'polyline', 'ellipse', 'text']);
const ATTRIBUTES = `class transform d points cx cy rx ry x y fill stroke stroke-width stroke-dasharray text-anchor
  font-family font-size textLength lengthAdjust xml:space`.split(/\s+/);

export interface Corner {
  readonly x: number;
  readonly y: number;
}

/** A state or a component in a drawing. */
export interface Part {
  readonly anchor: string;
  readonly classes: string;
  readonly content: readonly (VNode | string)[];
  /** The top right one. */
  readonly corner: Corner;
}

/** Graphviz's SVG, to be shown with marks on its parts. */
export class Drawing {
  readonly width: number;
  readonly height: number;
  readonly transform: string | undefined;
  private readonly elements: readonly (VNode | Part)[];

  constructor(svg: string) {
    const root = new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement;
    const [, , width = 0, height = 0] = numbersIn(root.getAttribute('viewBox'));
    const graph = root.querySelector('g');
    [this.width, this.height] = [width, height];
    this.transform = graph?.getAttribute('transform') ?? undefined;
    this.elements = [...(graph?.querySelectorAll(':scope > g') ?? [])].map((element) =>
      element.id.includes('/') ? partOf(element) : nodeOf(element),
    );
  }

  get parts(): Part[] {
    return this.elements.filter(isPart);
  }

  render(renderPart: (part: Part) => VNode): VNode[] {
    return this.elements.map((element) => (isPart(element) ? renderPart(element) : element));
  }
}

function isPart(element: VNode | Part): element is Part {
  return 'anchor' in element;
}

function partOf(element: Element): Part {
  const classes = element.getAttribute('class') ?? '';
  return { anchor: element.id, classes, content: contentOf(element), corner: cornerOf(element) };
}

function nodeOf(element: Element): VNode {
  const names = ATTRIBUTES.filter((name) => element.hasAttribute(name));
  const attributes: object = Object.fromEntries(names.map((name) => [name, element.getAttribute(name)]));
  return h(element.localName, attributes, contentOf(element));
}

function contentOf(element: Element): (VNode | string)[] {
  if (element.localName === 'text') return [element.textContent];
  return [...element.children].filter(({ localName }) => TAGS.has(localName)).map(nodeOf);
}

/** Graphviz writes every point as an absolute x and y. */
function cornerOf(element: Element): Corner {
  const shape = element.querySelector('path, polygon, ellipse');
  const read = (name: string): number[] => numbersIn(shape?.getAttribute(name));
  const [cx = 0, cy = 0, rx = 0, ry = 0] = ['cx', 'cy', 'rx', 'ry'].flatMap(read);
  const points = shape?.localName === 'ellipse' ? [cx + rx, cy - ry] : [...read('d'), ...read('points')];
  const [xs, ys] = [0, 1].map((axis) => points.filter((_, index) => index % 2 === axis)) as [number[], number[]];
  return { x: Math.max(...xs), y: Math.min(...ys) };
}

function numbersIn(text: string | null | undefined): number[] {
  return (text?.match(/-?[\d.]+/g) ?? []).map(Number);
}
