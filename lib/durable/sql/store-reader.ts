import type { InvocationRow, PacketRow } from '../invocation-rows';
import { ENDED_BATCH, ORIGIN_BATCH } from '../invocation/position';
import type { StoredSnapshot } from '../records/stored-snapshot';
import type { ExecutionKey, ExecutionRow } from '../store';
import { rowsOf, type Read } from './pages';
import { numberOrNull, text } from './rows';

/** An execution that is not done, or that still has queued events or invocations. */
export interface UnfinishedExecution extends Pick<ExecutionRow, 'id' | 'queued' | 'handled'> {
  readonly key: ExecutionKey;
  readonly hasInvocations: boolean;
  /** Only for a workflow that was asked for. */
  readonly stored: StoredSnapshot | undefined;
}

export interface StoredInvocation extends Pick<
  InvocationRow,
  'id' | 'state' | 'index' | 'revision' | 'cancelled' | 'position'
> {
  /** The checkpoint that it started from, as of the same moment as `position`. */
  readonly origin: string;
}

/** How many executions one statement looks at, however few of them are unfinished. */
const MOST_SCANNED = 5000;
/** With old statistics, PostgreSQL would sort all the rest of a long queue for each page. */
const MOST_QUEUED = 400;

/** Reads a store of any schema up to this release's, in bounded memory and with nothing but `SELECT`. */
export class StoreReader {
  /** How much of the table `unfinished` has been through, from 0 to 1. */
  progress = 0;

  constructor(
    private readonly read: Read,
    private readonly schemaVersion: number,
    /** Whether opening it as a store would migrate its tables. */
    readonly isOutdated: boolean,
    readonly close: () => Promise<void> | void,
  ) {}

  /** Of all tenants and workflows, oldest first. It leaves out those that start meanwhile, so that it comes to an end. */
  async *unfinished(workflows: readonly string[]): AsyncGenerator<UnfinishedExecution> {
    const first = (await this.numberFrom('SELECT min(id) AS n FROM $schema.executions')) ?? 1;
    const last = (await this.numberFrom('SELECT max(id) AS n FROM $schema.executions')) ?? 0;
    const endOfRange = `SELECT id AS n FROM $schema.executions WHERE id > $1 ORDER BY id LIMIT 1 OFFSET ${MOST_SCANNED}`;
    for (let after = first - 1; after < last;) {
      const until = Math.min(last, (await this.numberFrom(endOfRange, after)) ?? last);
      for await (const execution of this.unfinishedBetween(after, until, workflows)) {
        this.progress = (execution.id - first) / (last - first + 1);
        yield execution;
      }
      this.progress = (until - first + 1) / (last - first + 1);
      after = until;
    }
  }

  /** The events that were queued when the execution was read, and still are. */
  async *messages({ id, queued, handled }: UnfinishedExecution): AsyncGenerator<string> {
    for (let after = handled; after < queued; after += MOST_QUEUED) {
      const rows = rowsOf(this.read, {
        from: '$schema.inbox WHERE execution = $1 AND position <= $2',
        values: [id, Math.min(queued, after + MOST_QUEUED)],
        key: ['position'],
        after: [after],
        texts: { message: ['message', '$schema.inbox WHERE execution = $1 AND position = r.position'] },
      });
      for await (const { message } of rows) yield text(message);
    }
  }

  async *invocations({ id, hasInvocations }: UnfinishedExecution): AsyncGenerator<StoredInvocation> {
    if (!hasInvocations) return;
    const rows = rowsOf(this.read, {
      from: '$schema.invocations WHERE execution = $1',
      values: [id],
      key: ['id'],
      after: [0],
      columns: ['uuid', 'state', 'number', 'revision', 'cancelled'],
      texts: {
        stands_at: ['position', '$schema.invocations WHERE id = r.id'],
        origin: ['value', `$schema.packets WHERE invocation = r.uuid AND batch = ${ORIGIN_BATCH} AND place = 0`],
      },
    });
    for await (const row of rows) {
      yield {
        id: text(row.uuid),
        state: JSON.parse(text(row.state)) as string | null,
        index: Number(row.number),
        revision: Number(row.revision),
        cancelled: Boolean(row.cancelled),
        position: text(row.stands_at),
        origin: text(row.origin ?? ''),
      };
    }
  }

  /** All values but the origin, by batch and place. A worker may have changed them since `invocation` was read. */
  async *packets(invocation: StoredInvocation): AsyncGenerator<PacketRow> {
    const rows = rowsOf(this.read, {
      from: `$schema.packets WHERE invocation = $1 AND batch <> ${ORIGIN_BATCH}`,
      values: [invocation.id],
      key: ['batch', 'place'],
      after: [ENDED_BATCH, -1],
      texts: { value: ['value', '$schema.packets WHERE invocation = $1 AND batch = r.batch AND place = r.place'] },
    });
    for await (const { batch, place, value } of rows) yield [Number(batch), Number(place), text(value)];
  }

  async hasChanged({ id, revision }: StoredInvocation): Promise<boolean> {
    return (await this.numberFrom('SELECT revision AS n FROM $schema.invocations WHERE uuid = $1', id)) !== revision;
  }

  private async *unfinishedBetween(
    after: number,
    until: number,
    workflows: readonly string[],
  ): AsyncGenerator<UnfinishedExecution> {
    // Not EXISTS, which PostgreSQL may answer by reading the whole table for each page.
    const invoking =
      this.schemaVersion < 2
        ? 'FALSE'
        : '(SELECT 1 FROM $schema.invocations WHERE execution = e.id LIMIT 1) IS NOT NULL';
    const wanted = workflows.map((_, index) => `$${index + 2}`).join(', ') || 'NULL';
    const own = `$schema.executions WHERE id = r.id AND r.workflow IN (${wanted})`;
    const rows = rowsOf(this.read, {
      from: `$schema.executions e WHERE id <= $1 AND (NOT done OR queued > handled OR ${invoking})`,
      values: [until, ...workflows],
      key: ['id'],
      after: [after],
      columns: [
        'tenant_id, workflow, execution_id, queued, handled, states, done, timer_at',
        `${invoking} AS invoking`,
      ],
      texts: { checkpoint: ['checkpoint', own], trails: ['trails', own] },
    });
    for await (const row of rows) {
      const stored = {
        checkpoint: text(row.checkpoint),
        trails: text(row.trails),
        states: text(row.states),
        done: Boolean(row.done),
        timerAt: numberOrNull(row.timer_at),
      };
      yield {
        id: Number(row.id),
        key: { tenantId: text(row.tenant_id), workflow: text(row.workflow), executionId: text(row.execution_id) },
        queued: Number(row.queued),
        handled: Number(row.handled),
        hasInvocations: Boolean(row.invoking),
        stored: row.checkpoint === null ? undefined : stored,
      };
    }
  }

  private async numberFrom(sql: string, ...values: (string | number)[]): Promise<number | null> {
    const [row] = await this.read([sql, values]);
    return numberOrNull(row?.n ?? null);
  }
}
