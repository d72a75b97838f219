import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExecutionName, ValueSummary, ValueView } from '../../views';
import { nameOf } from '../address';
import { Loaded } from '../parts/loaded';
import { useView } from '../server';
import { counted } from '../words';

interface TreeProps {
  readonly execution: ExecutionName;
  /** A number is that of a log entry. */
  readonly of: 'context' | 'result' | 'packets' | number;
  /** When it changes, what is open is read again. */
  readonly revision?: number | string;
}

interface LevelProps {
  readonly tree: TreeProps;
  readonly path: readonly string[];
  readonly offset?: number;
}

/** A value of any size. The page asks for each part only when it is opened. */
export function ValueTree(tree: TreeProps): VNode {
  return (
    <div class="tree">
      <Level tree={tree} path={[]} />
    </div>
  );
}

function Level({ tree, path, offset }: LevelProps): VNode {
  const { execution, of, revision } = tree;
  const level = useView<ValueView>(
    'value',
    { ...nameOf(execution), of, path: JSON.stringify(path), offset },
    { revision },
  );
  const [showsMore, setShowsMore] = useState(false);
  return (
    <Loaded of={level}>
      {({ members, next, ...value }) => (
        <>
          {members === undefined ? (
            <p class={`value ${value.type}`}>{value.type === 'secret' ? 'secret' : value.text}</p>
          ) : members.length === 0 ? (
            <p class="faint">Empty</p>
          ) : (
            <ul>
              {members.map(([key, member]) => (
                <Member key={key} tree={tree} path={[...path, key]} value={member} />
              ))}
            </ul>
          )}
          {next !== undefined &&
            (showsMore ? (
              <Level tree={tree} path={path} offset={next} />
            ) : (
              <button class="link" onClick={() => setShowsMore(true)}>
                Show more
              </button>
            ))}
        </>
      )}
    </Loaded>
  );
}

function Member({ tree, path, value }: LevelProps & { value: ValueSummary }): VNode {
  const [isOpen, setIsOpen] = useState(false);
  const line = (
    <>
      {path.at(-1)}: <span class={`value ${value.type}`}>{summaryOf(value)}</span>
    </>
  );
  if (!value.size) return <li class="leaf">{line}</li>;
  return (
    <li>
      <button class="branch" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
        {line}
      </button>
      {isOpen && (
        <div class="inside">
          <Level tree={tree} path={path} />
        </div>
      )}
    </li>
  );
}

function summaryOf({ type, text, size }: ValueSummary): string {
  if (type === 'secret') return 'secret';
  if (type === 'string') return size ? `"${text.slice(0, 60)}…" ${counted(size, 'character')}` : `"${text}"`;
  if (type !== 'object' && type !== 'array') return text;
  if (text === 'Map') return `Map ${counted(size ?? 0, 'entry', 'entries')}`;
  return `${text} ${counted(size ?? 0, type === 'array' ? 'item' : 'field')}`.trim();
}
