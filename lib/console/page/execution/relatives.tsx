import type { VNode } from 'preact';
import type { ExecutionName, ExecutionView, ListView } from '../../views';
import { addressOf, executionAddress, nameOf } from '../address';
import { Badge, Card } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Pager } from '../parts/pager';
import { useView } from '../server';

export function Relatives({ execution, after }: { execution: ExecutionView; after?: string }): VNode {
  const { parent, revision, invocations } = execution;
  // A child changes without its parent.
  const every = invocations.length > 0 ? 2000 : undefined;
  const children = useView<ListView>('children', { ...nameOf(execution), after }, { revision, every });
  // Once the list is known to be empty, a failure is no reason to show it.
  const showsChildren =
    after !== undefined || (children.view ? children.view.items.length > 0 : children.failure !== undefined);
  const page = (cursor?: string): string => addressOf('execution', { ...nameOf(execution), children: cursor });
  return (
    <>
      {parent && (
        <Card title="Parent">
          <ul class="rows">
            <li>
              <Relative name={parent} />
            </li>
          </ul>
        </Card>
      )}
      {showsChildren && (
        <Card title="Children">
          <Loaded of={children}>
            {({ items, next }) => (
              <>
                <ul class="rows">
                  {items.map((child) => (
                    <li key={executionAddress(child)}>
                      <Relative name={child} />
                      <Badge status={child.status} />
                    </li>
                  ))}
                </ul>
                <Pager links={{ 'First page': after && page(), 'Next page': next && page(next) }} />
              </>
            )}
          </Loaded>
        </Card>
      )}
    </>
  );
}

function Relative({ name }: { name: ExecutionName }): VNode {
  return (
    <span>
      <span class="faint">{name.workflow}</span>{' '}
      <a class="id" href={executionAddress(name)}>
        {name.id}
      </a>
    </span>
  );
}
