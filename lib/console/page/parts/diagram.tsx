import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { DiagramView } from '../../views';
import { useView } from '../server';
import { shortNumberText } from '../words';
import { Drawing, type Corner, type Part } from './drawing';
import { Card } from './layout';
import { Loaded } from './loaded';

/** What the page adds to a state or a component. */
export interface Mark {
  /** For those who cannot see the picture. */
  readonly label: string;
  readonly tone?: 'current' | 'stuck';
  readonly count?: number;
  /** How many of `count` are parked. */
  readonly parked?: number;
  readonly address?: string;
}

/** By the part's anchor. */
export type Marks = ReadonlyMap<string, Mark>;

/** Room for the counts, which stick out of their parts. */
const MARGIN = 14;
/** Pixels for each of Graphviz's points. To fit, a drawing shrinks no further than its text can be read. */
const [FULL_SCALE, LEAST_SCALE] = [1.2, 0.88];

/** `fit` shows all of a drawing, however small its text gets. */
type Zoom = 'legible' | 'fit' | 'full';

export function Diagram({ workflow, marks, hint }: { workflow: string; marks: Marks; hint?: string }): VNode {
  const diagram = useView<DiagramView>('diagram', { workflow });
  const [zoom, setZoom] = useState<Zoom>('legible');
  const [overflows, setOverflows] = useState(false);
  const tools = diagram.view && 'svg' in diagram.view && (
    <>
      <span class="faint hint">{hint}</span>
      {overflows && zoom === 'legible' && (
        <button class="quiet" onClick={() => setZoom('fit')}>
          Fit
        </button>
      )}
      <button class="quiet" onClick={() => setZoom(zoom === 'legible' ? 'full' : 'legible')}>
        {zoom === 'full' ? 'Shrink' : 'Enlarge'}
      </button>
    </>
  );
  return (
    <Card title="Diagram" tools={tools}>
      <Loaded of={diagram}>
        {(view) =>
          'svg' in view ? (
            <Picture svg={view.svg} marks={marks} zoom={zoom} onOverflow={setOverflows} />
          ) : (
            <MarkList whyNot={view.whyNot} marks={marks} />
          )
        }
      </Loaded>
    </Card>
  );
}

function Picture(props: { svg: string; marks: Marks; zoom: Zoom; onOverflow: (overflows: boolean) => void }): VNode {
  const { svg, marks, zoom, onOverflow } = props;
  const drawing = useMemo(() => new Drawing(svg), [svg]);
  const frame = useRef<HTMLDivElement>(null);
  const highlighted = [...marks].flatMap(([anchor, { tone }]) => (tone === undefined ? [] : anchor)).join();
  useEffect(() => reveal(frame.current as HTMLElement), [highlighted, zoom]);
  useEffect(() => {
    const element = frame.current as HTMLElement;
    const observer = new ResizeObserver(() =>
      onOverflow(element.scrollWidth > element.clientWidth || element.scrollHeight > element.clientHeight),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, [zoom]);

  const [width, height] = [drawing.width + 2 * MARGIN, drawing.height + 2 * MARGIN];
  const fitting = `min(100%, var(--picture-height) * ${width / height})`;
  const size = `clamp(${zoom === 'fit' ? 0 : width * LEAST_SCALE}px, ${fitting}, ${width * FULL_SCALE}px)`;
  return (
    <div
      ref={frame}
      class={zoom === 'full' ? 'picture full' : 'picture'}
      tabIndex={0}
      role="group"
      aria-label="Picture"
    >
      <svg
        viewBox={`${-MARGIN} ${-MARGIN} ${width} ${height}`}
        style={{ width: zoom === 'full' ? `${width * 1.3}px` : size }}
      >
        <g transform={drawing.transform}>
          {drawing.render((part) => (
            <MarkedPart part={part} mark={marks.get(part.anchor)} />
          ))}
          {drawing.parts.map(({ anchor, corner }) => {
            const { count, parked, tone } = marks.get(anchor) ?? {};
            if (count === undefined) return null;
            const below = { x: corner.x + 3, y: corner.y + 19 };
            return (
              <>
                {parked !== undefined && <Count corner={below} count={parked} tone="stuck" />}
                <Count anchor={anchor} corner={corner} count={count} tone={tone} />
              </>
            );
          })}
        </g>
      </svg>
    </div>
  );
}

function MarkedPart({ part, mark }: { part: Part; mark: Mark | undefined }): VNode {
  const common = { id: part.anchor, class: `${part.classes} ${mark?.tone ?? ''}`, 'aria-label': mark?.label };
  if (mark?.address === undefined) {
    return (
      <g {...common} role={mark && 'img'}>
        {part.content}
      </g>
    );
  }
  return (
    <a {...common} href={mark.address} aria-current={mark.tone && 'true'}>
      {part.content}
    </a>
  );
}

function Count(props: { anchor?: string; corner: Corner; count: number; tone: Mark['tone'] }): VNode {
  const { anchor, corner, count, tone = '' } = props;
  const text = shortNumberText(count);
  const width = Math.max(18, 6.5 * text.length + 9);
  return (
    <g
      class={`count ${count === 0 ? 'none' : ''} ${tone}`}
      data-for={anchor}
      transform={`translate(${corner.x - 3} ${corner.y})`}
      aria-hidden="true"
    >
      <rect x={-width / 2} y={-9} width={width} height={18} rx={9} />
      <text y={3.8}>{text}</text>
    </g>
  );
}

/** Scrolls the picture, and not the page, to its innermost highlighted part. */
function reveal(frame: HTMLElement): void {
  const target = frame.querySelector('.node.stuck') ?? [...frame.querySelectorAll('.node.current')].at(-1);
  if (target === undefined) return;
  const [inner, outer] = [target.getBoundingClientRect(), frame.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) frame.scrollTop += inner.top - outer.top - outer.height / 2;
  if (inner.left < outer.left || inner.right > outer.right)
    frame.scrollLeft += inner.left - outer.left - outer.width / 2;
}

/** With no picture, the marks are still there to read and to follow. */
function MarkList({ whyNot, marks }: { whyNot: string; marks: Marks }): VNode {
  return (
    <div class="body">
      <p class="faint">{whyNot}</p>
      <ul class="mark-list">
        {[...marks.values()].map(({ label, address, tone }) => (
          <li class={tone}>{address === undefined ? label : <a href={address}>{label}</a>}</li>
        ))}
      </ul>
    </div>
  );
}
