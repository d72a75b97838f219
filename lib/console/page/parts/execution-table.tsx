import type { VNode } from 'preact';
import type { ListItem } from '../../views';
import { executionAddress } from '../address';
import { numberText } from '../words';
import { Badge, StateNames } from './layout';
import { RelativeTime } from './time';

interface TableProps {
  readonly items: readonly ListItem[];
  readonly showsWorkflow?: boolean;
  readonly actionFor?: (item: ListItem) => VNode;
}

export function ExecutionTable({ items, showsWorkflow, actionFor }: TableProps): VNode {
  // A flow has no states. Tables of several workflows keep the column, so that they line up.
  const showsStates = showsWorkflow || items.some(({ states }) => states.length > 0);
  return (
    <div class="scrolls">
      <table class="executions">
        <thead>
          <tr>
            <th>Execution</th>
            {showsWorkflow && <th>Workflow</th>}
            <th>Tenant</th>
            {showsStates && <th>State</th>}
            <th>Status</th>
            <th class="number">Updated</th>
            {actionFor && <th class="action" aria-label="Action" />}
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr key={executionAddress(item)}>
              <td>
                <a class="id" href={executionAddress(item)}>
                  {item.id}
                </a>
              </td>
              {showsWorkflow && <td>{item.workflow}</td>}
              <td>{item.tenant}</td>
              {showsStates && (
                <td>
                  <StateNames states={item.states} />
                </td>
              )}
              <td title={item.error}>
                <Badge status={item.status} />
                {item.queued > 0 && <span class="faint"> {numberText(item.queued)} queued</span>}
              </td>
              <td class="number faint">
                <RelativeTime at={item.updatedAt} />
              </td>
              {actionFor && <td class="action">{actionFor(item)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
