import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ListItem, ListView, ParkedGroup, ParkedView, RetriedView } from '../../views';
import { addressOf } from '../address';
import { RetryDialog } from '../execution/mend-dialogs';
import { Confirm, type DialogProps } from '../parts/confirm';
import { ErrorText } from '../parts/error-text';
import { ExecutionTable } from '../parts/execution-table';
import { Empty, PageHeading } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Pager } from '../parts/pager';
import { post, useView } from '../server';
import { useShell } from '../shell';
import { counted, numberText } from '../words';

const REFRESH = { every: 4000 };
const PREVIEWED = 5;

/** All groups, or with `group` in the query one of them, with all its executions. */
export function ParkedPage({ query }: { query: Record<string, string> }): VNode {
  const parked = useView<ParkedView>('parked', {}, REFRESH);
  const { group: chosen, after } = query;
  const total = parked.view?.total ?? 0;
  return (
    <>
      <PageHeading
        title={chosen ? 'Parked with one error' : 'Parked'}
        trail={chosen ? [['Parked', addressOf('parked')]] : []}
        facts={
          !chosen && total > 0 && `${counted(total, 'execution waits', 'executions wait')} for somebody to step in.`
        }
      />
      <Loaded of={parked}>
        {({ groups, ungrouped }) => {
          const shown = groups.filter(({ key }) => !chosen || key === chosen);
          if (shown.length === 0) {
            return (
              <Empty title={chosen ? 'Nothing is parked with this error now.' : 'Nothing is parked.'}>
                Work is parked when it has failed at every try. It then waits here until you retry or discard it.
              </Empty>
            );
          }
          return (
            <div class="stack">
              {shown.map((group) => (
                <Group
                  key={group.key}
                  group={group}
                  mayBeLarger={ungrouped > 0}
                  isWhole={Boolean(chosen)}
                  after={after}
                  onChange={parked.reload}
                />
              ))}
              {!chosen && ungrouped > 0 && (
                <p class="faint">
                  {numberText(ungrouped)} more are not in these groups. They appear as you clear those above, and each
                  workflow's page lists them all.
                </p>
              )}
            </div>
          );
        }}
      </Loaded>
    </>
  );
}

function Group(props: {
  group: ParkedGroup;
  mayBeLarger: boolean;
  isWhole: boolean;
  after?: string;
  onChange: () => void;
}): VNode {
  const { group, mayBeLarger, isWhole, after, onChange } = props;
  const { session, ask } = useShell();
  const retryOne = (item: ListItem): VNode => (
    <button
      class="quiet"
      aria-label={`Retry ${item.id}`}
      onClick={() =>
        void ask((onClose) => <RetryDialog execution={item} parkedOnly onClose={onClose} />).then(onChange)
      }
    >
      Retry
    </button>
  );
  const retryAll = (): void =>
    void ask((onClose) => <RetryGroupDialog group={group} mayBeLarger={mayBeLarger} onClose={onClose} />).then(
      onChange,
    );
  const actionFor = session.canAct ? retryOne : undefined;
  return (
    <section class="card group" aria-label={group.error.message}>
      <header>
        <span class="size">{numberText(group.count)}</span>
        <div>
          <ErrorText error={group.error} />
          <p class="faint">
            At {group.places.map(({ workflow, name }) => `${name} in ${workflow}`).join(', ')}
            {group.items.some(({ error }) => error !== group.items[0]?.error) &&
              '. The others differ in ids or numbers.'}
          </p>
        </div>
        {session.canAct && group.count > 1 && <button onClick={retryAll}>Retry all {numberText(group.count)}</button>}
      </header>
      {isWhole ? (
        <WholeGroup group={group} after={after} actionFor={actionFor} />
      ) : (
        <>
          <ExecutionTable items={group.items.slice(0, PREVIEWED)} showsWorkflow actionFor={actionFor} />
          <Pager links={{ 'Show all': group.count > PREVIEWED && addressOf('parked', { group: group.key }) }}>
            {PREVIEWED} of {numberText(group.count)}
          </Pager>
        </>
      )}
    </section>
  );
}

function WholeGroup(props: { group: ParkedGroup; after?: string; actionFor?: (item: ListItem) => VNode }): VNode {
  const { group, after, actionFor } = props;
  const list = useView<ListView>('parked-group', { key: group.key, after }, { ...REFRESH, revision: group.count });
  const page = (cursor?: string): string => addressOf('parked', { group: group.key, after: cursor });
  return (
    <Loaded of={list}>
      {({ items, next }) => (
        <>
          <ExecutionTable items={items} showsWorkflow actionFor={actionFor} />
          <Pager links={{ 'First page': after && page(), 'Next page': next && page(next) }} />
        </>
      )}
    </Loaded>
  );
}

function RetryGroupDialog({
  group,
  mayBeLarger,
  onClose,
}: DialogProps & { group: ParkedGroup; mayBeLarger: boolean }): VNode {
  const [done, setDone] = useState<RetriedView>({ retried: 0, skipped: 0 });

  // After a failure it goes on where it was, so that none is retried twice.
  async function retryAll(): Promise<string> {
    let { retried, skipped, next } = done;
    do {
      const part = await post<RetriedView>('retry-group', {}, { key: group.key, after: next });
      [retried, skipped, next] = [retried + part.retried, skipped + part.skipped, part.next];
      setDone({ retried, skipped, next });
    } while (next !== undefined);
    return `Retried ${counted(retried, 'execution')}.${skipped > 0 ? ` ${numberText(skipped)} could not be retried.` : ''}`;
  }
  return (
    <Confirm
      title={`Retry ${mayBeLarger ? 'at least ' : ''}${counted(group.count, 'execution')}?`}
      verb="Retry all"
      act={retryAll}
      onClose={onClose}
    >
      <p>Each one that is parked with this error gets a fresh set of attempts.</p>
      <ErrorText error={group.error} />
      {done.next !== undefined && (
        <progress aria-label="Retried" max={group.count} value={done.retried + done.skipped} />
      )}
    </Confirm>
  );
}
