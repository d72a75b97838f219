import type { Outline } from '../../durable/detail-store';
import type { Message, StoredEntry } from '../../durable/records/log-entry';
import type { RunnerContext } from '../../durable/runner-context';

const WHOLE = 2 ** 31 - 1;

/** The entries after the number `after`. */
export async function entriesOf(
  { store }: RunnerContext,
  { id }: Pick<Outline, 'id'>,
  after: number,
  limit: number,
): Promise<(StoredEntry & { number: number })[]> {
  const page = await store.statuses.log(id, after, limit);
  return page.map(({ number, entry }) => ({ number, ...(JSON.parse(entry) as StoredEntry) }));
}

/** The payload of any other entry is an operator's reason. */
export function wasSent({ source }: StoredEntry): boolean {
  return source !== 'operator';
}

export async function headOf({ store }: RunnerContext, { id }: Pick<Outline, 'id'>): Promise<Message | undefined> {
  const [head] = await store.details.queue(id, 1, WHOLE);
  return head === undefined ? undefined : (JSON.parse(head) as Message);
}
