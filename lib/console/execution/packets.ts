import type { InvocationRow } from '../../durable/invocation-rows';
import { BEGUN_BATCH, type Position, type StoredCall, type StoredToken } from '../../durable/invocation/position';
import type { RunnerContext } from '../../durable/runner-context';

const MOST_SHOWN = 10;
/** In characters of stored text. No further packet is read after so many. */
const MOST_SIZE = 1_000_000;

/** One packet at a component, or those of a fan-out that have yet to set out. */
interface StandingPackets extends Pick<StoredToken, 'count' | 'tries'> {
  /** The component's stored name. */
  readonly component: string;
  /** Gives the first one's stored text, unless it has moved on. */
  readonly read: () => Promise<string | undefined>;
}

/** Where the packets of an invocation stand. During a compensation, that is the call to undo next. */
export async function standingPackets({ store }: RunnerContext, row: InvocationRow): Promise<StandingPackets[]> {
  const { components, tokens, toCompensate, failure } = JSON.parse(row.position) as Position;
  const isPastRoute = row.cancelled || failure !== undefined;
  const [nextUndone] =
    isPastRoute && toCompensate > 0 ? await store.invocations.lastPackets(row.id, BEGUN_BATCH, 1) : [];
  if (nextUndone !== undefined) {
    const { at, packet } = JSON.parse(nextUndone[2]) as StoredCall;
    return [{ component: components[at] as string, count: 1, read: async () => packet }];
  }
  return tokens.flatMap(({ at, packet, count, tries, child }) => {
    const component = at === null ? undefined : components[at];
    if (component === undefined || packet === undefined || (isPastRoute && row.trouble === null && !child)) return [];
    return { component, count, tries, read: () => store.details.packet(row.id, ...packet) };
  });
}

/** The first few packets of an execution, each under a label such as `at charge`. Those that are failing come first. */
export async function labelledPackets(runner: RunnerContext, execution: number): Promise<Record<string, unknown>> {
  const rows = await runner.store.invocations.of([execution]);
  const ranked = await Promise.all(
    rows.map(async (row) =>
      (await standingPackets(runner, row)).map((packets) => ({ ...packets, rank: rankOf(row, packets) })),
    ),
  );
  const first = ranked.flat().sort((a, b) => b.rank - a.rank);

  const labelled: Record<string, unknown> = {};
  let size = 0;
  for (const { component, read } of first.slice(0, MOST_SHOWN)) {
    const text = size < MOST_SIZE ? await read() : undefined;
    if (text === undefined) continue;
    size += text.length;
    let label = `at ${component}`;
    for (let number = 2; Object.hasOwn(labelled, label); number++) label = `at ${component} (${number})`;
    labelled[label] = valueOf(runner, text);
  }
  return labelled;
}

function rankOf({ trouble }: InvocationRow, { tries }: StandingPackets): number {
  return [trouble !== null, tries !== undefined, tries?.error !== undefined].filter(Boolean).length;
}

/** One that holds a class which is no longer registered is shown as it is stored. */
function valueOf({ checkpoints }: RunnerContext, text: string): unknown {
  try {
    return checkpoints.restoreValue(text);
  } catch {
    return Object.values(JSON.parse(text) as object)[0];
  }
}
