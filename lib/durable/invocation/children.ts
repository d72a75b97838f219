import type { AbortScope } from '../../async/abort-scope';
import { childStart, idTaken } from '../../core';
import type { WorkflowError } from '../../errors/workflow-error';
import type { ChildEnd } from '../../execution/child';
import type { ChildNode } from '../../pipeline/primitives/child';
import type { Token } from '../../pipeline/route-node';
import type { PacketRow } from '../invocation-rows';
import { prepareStart, type PreparedStart } from '../operations/start';
import type { Change, Dispatch } from '../store';
import { childWorkflowOf, targetOf } from '../target';
import { reportOf } from './commands';
import { END_OF_BATCH, ENDED_BATCH, type Position, type StoredChild } from './position';
import type { RouteRecord } from './route-record';
import type { InvocationWork } from './work';

/** A child whose entry hooks have run, and that waits for its parent's commit. */
export interface ChildStart extends Pick<PreparedStart, 'key' | 'macrostep'> {
  readonly token: Token;
  readonly child: StoredChild;
  readonly change: Change;
  readonly dispatch: Dispatch;
}

/** Starts the children of one worker's run, and hears of their ends. Those are rows that the children's last commits add. */
export class Children {
  /** By place: those whose ends the run has yet to take. */
  private readonly awaited = new Map<number, { end?: string; listener?: (end: ChildEnd) => void }>();
  private reading: Promise<void> = Promise.resolve();
  private stopLingering: (() => void) | undefined = undefined;
  private hasLetGo = false;
  private isClosed = false;

  constructor(
    private readonly work: InvocationWork,
    private readonly record: RouteRecord,
    { tokens }: Position,
    rows: readonly PacketRow[],
  ) {
    for (const { child } of tokens) if (child !== undefined) this.awaited.set(child.place, {});
    this.take(rows.filter(([batch]) => batch === ENDED_BATCH));
    work.lease.onReport = () => void this.read();
  }

  /** Runs the child's entry hooks. Throws if it cannot start. */
  async prepare(token: Token, signals: AbortScope): Promise<ChildStart> {
    const { runner, key, call, scope } = this.work;
    const { packet, restarts, place, sharesCall } = this.record.nextChild(token);
    const { parent, ...options } = await childStart(scope, token, packet, signals, restarts);
    const definition = childWorkflowOf(runner, key.workflow, (token.at as ChildNode).definition);
    const target = targetOf(runner, definition, key.tenantId, options.executionId);
    const link = { ...parent, place };
    const started = await prepareStart(runner, target, { ...options, parent: link }, call);
    const { change, result } = started;
    if (change === undefined) throw result.error;

    const { workflow, executionId } = target.key;
    const taken = idTaken(executionId);
    const command = reportOf(key.tenantId, link, JSON.stringify({ end: sharesCall ? { error: taken.error } : taken }));
    const otherwise = { key, command, at: change.state.updatedAt };
    const commands = [{ type: 'link', id: scope.invocation.id } as const, ...(change.commands ?? [])];
    this.awaited.set(place, {});
    return {
      ...started,
      change,
      token,
      child: { workflow, executionId, place },
      dispatch: { type: 'start', change: { ...change, commands }, otherwise },
    };
  }

  /** After the commit. A child whose id was taken, or that ended on starting, was reported in that very commit. */
  async announce({ key, macrostep, change, dispatch }: ChildStart): Promise<void> {
    const { runner, lease, call } = this.work;
    if (dispatch.committed) await runner.calls.announce(macrostep, key, call);
    if (!dispatch.committed || change.state.done) await lease.poll().then(() => this.read());
  }

  whenEnded(place: number, listener: (end: ChildEnd) => void): void {
    this.awaited.set(place, { ...this.awaited.get(place), listener });
    this.tell(place);
  }

  /**
   * Whether the worker should stay with a run that is idle. To resume a large one costs as much as it is large, and to do
   * so for each child would take n squared.
   */
  lingers(onLetGo: () => void): boolean {
    if (this.awaited.size === 0 || this.hasLetGo || !this.record.isLarge) return false;
    this.stopLingering ??= this.work.linger(async (orLetGo) => {
      const { stopLingering } = this;
      await this.work.lease.poll();
      await this.read();
      if (!orLetGo || this.stopLingering !== stopLingering) return;
      this.endLingering();
      this.hasLetGo = true;
      onLetGo();
    });
    return true;
  }

  /** From now on an end that comes is left for the next run, and makes the invocation due. */
  close(): void {
    this.isClosed = true;
    this.work.lease.onReport = undefined;
    this.endLingering();
  }

  private read(): Promise<void> {
    const { lease, runner, scope } = this.work;
    const readNew = async (): Promise<void> => {
      const { reports } = lease;
      if (this.isClosed || reports === lease.reportsRead) return;
      const rows = await runner.store.invocations.lastPackets(scope.invocation.id, ENDED_BATCH, END_OF_BATCH);
      if (this.isClosed) return;
      lease.reportsRead = reports;
      this.take(rows);
    };
    // After a failure the reports count as unread, so the next renewal reads again.
    return (this.reading = this.reading.then(readNew).catch(() => undefined));
  }

  private take(rows: readonly PacketRow[]): void {
    for (const [, place, end] of rows) {
      const child = this.awaited.get(place);
      if (child === undefined) continue;
      child.end = end;
      this.tell(place);
    }
  }

  private tell(place: number): void {
    const { end, listener } = this.awaited.get(place) ?? {};
    if (end === undefined || listener === undefined) return;
    this.awaited.delete(place);
    this.endLingering();
    this.hasLetGo = false;
    listener(childEndFrom(this.work, end));
  }

  private endLingering(): void {
    this.stopLingering?.();
    this.stopLingering = undefined;
  }
}

/** A value that cannot be read, such as one of a class that is not registered here, fails the packet. */
export function childEndFrom({ runner }: InvocationWork, text: string): ChildEnd {
  try {
    return runner.checkpoints.restoreValue(text) as ChildEnd;
  } catch (thrown) {
    const { code, message } = thrown as WorkflowError;
    return { error: { code, message } };
  }
}
