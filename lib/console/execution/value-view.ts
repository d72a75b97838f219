import type { Checkpoints } from '../../checkpoint';
import type { StoredEntry } from '../../durable/records/log-entry';
import type { RunnerContext, Target } from '../../durable/runner-context';
import { badRequest, notFound } from '../http-error';
import { required, wholeNumber } from '../parameters';
import type { Visit } from '../route';
import type { ValueView } from '../views';
import { misplacedSecrets } from './misplaced-secrets';
import { openExecution, outlineOf } from './open-execution';
import { labelledPackets } from './packets';
import { recentValuesBy } from './recent-values';
import { wasSent } from './stored-events';
import { ValueNode } from './value-node';

const MEMBERS_AT_ONCE = 100;
const CHARACTERS_AT_ONCE = 10_000;

const payloadsOf = recentValuesBy<ValueNode>();

export async function valueView(visit: Visit, target: Target): Promise<ValueView> {
  const [of, path, offset] = [required(visit, 'of'), pathOf(visit), wholeNumber(visit, 'offset') ?? 0];
  const root = await (of === 'context' || of === 'result' || of === 'packets'
    ? storedValue(visit.runner, target, of)
    : payload(visit.runner, target, wholeNumber(visit, 'of') as number));
  const node = path.reduce<ValueNode | undefined>((holder, label) => holder?.member(label), root);
  if (node === undefined) throw notFound('value');

  const { text } = node;
  const summary = node.summary();
  const nextAfter = (count: number, size = 0): number | undefined =>
    offset + count < size ? offset + count : undefined;
  if (text !== undefined && summary.type === 'string') {
    const part = text.slice(offset, offset + CHARACTERS_AT_ONCE);
    return { ...summary, text: part, next: nextAfter(CHARACTERS_AT_ONCE, text.length) };
  }
  const members = node.members(offset, MEMBERS_AT_ONCE)?.map(([label, member]) => [label, member.summary()] as const);
  return members === undefined ? summary : { ...summary, members, next: nextAfter(MEMBERS_AT_ONCE, summary.size) };
}

function pathOf({ query }: Visit): string[] {
  try {
    const path: unknown = JSON.parse(query.get('path') || '[]');
    if (Array.isArray(path) && path.every((key) => ['string', 'number'].includes(typeof key))) return path.map(String);
  } catch {
    // It is refused like any other that is no list.
  }
  throw badRequest("The parameter 'path' must be a JSON list of keys.");
}

async function storedValue(
  runner: RunnerContext,
  target: Target,
  of: 'context' | 'result' | 'packets',
): Promise<ValueNode> {
  const { row, content } = await openExecution(runner, target);
  const value =
    of === 'packets' ? await labelledPackets(runner, row.id) : of === 'context' ? content.context : content.lastResult;
  if (value === undefined) throw notFound('value');
  return ValueNode.of(runner.checkpoints.conversions, value, runner.core.linker.compile(target.definition).secrets.all);
}

async function payload(runner: RunnerContext, target: Target, number: number): Promise<ValueNode> {
  const { checkpoints, core, store } = runner;
  const { id } = await outlineOf(runner, target);
  const [payloads, key] = [payloadsOf(runner), `${id} ${number}`];
  const known = payloads.get(key, 0);
  if (known !== undefined) return known;

  const [stored] = number === 0 ? [] : await store.statuses.log(id, number - 1, 1);
  const entry = stored && (JSON.parse(stored.entry) as StoredEntry);
  if (stored === undefined || entry?.payload === undefined) throw notFound('value');
  const secrets = wasSent(entry) ? core.linker.compile(target.definition).secrets.of(entry.event) : [];
  const value = payloadOf(checkpoints, entry);
  const node = ValueNode.ofPayload(checkpoints.conversions, value, [...secrets, ...misplacedSecrets(value, secrets)]);
  return payloads.set(key, 0, stored.entry.length, node);
}

/** One that holds a class which is no longer registered is shown as it is stored. */
function payloadOf(checkpoints: Checkpoints, entry: StoredEntry): unknown {
  try {
    return entry.types === undefined ? entry.payload : checkpoints.restorePayload(entry);
  } catch {
    return entry.payload;
  }
}
