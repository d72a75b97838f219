import type { Checkpoints } from '../../checkpoint';
import type { CallId } from '../../handler/call-id';
import type { LinkedRoute } from '../../pipeline/link-route';
import { ComposerNode, FlushNode } from '../../pipeline/primitives/composer';
import { PlugNode, UnplugNode } from '../../pipeline/primitives/plug';
import { StageNode } from '../../pipeline/primitives/stage';
import { Token, type PlugFrame, type RouteNode, type RunContext } from '../../pipeline/route-node';
import type { PacketRange, PacketRow } from '../invocation-rows';
import type { ErrorRecord } from '../records/log-entry';
import { Batches, textAt, type Batch, type Ref } from './batches';
import { nodeOfComposer, nodeOfToken } from './fit-route';
import {
  BEGUN_BATCH,
  ENDED_BATCH,
  type Position,
  type StoredCall,
  type StoredChild,
  type StoredComposer,
  type StoredToken,
  type ValueRef,
} from './position';

/** A token as it would be found after a crash. It is replaced only once the token has passed a node. */
interface TokenRecord
  extends Pick<Token, 'at' | 'origin' | 'serial' | 'jumps'>, Pick<StoredToken, 'child' | 'restarts'> {
  readonly packet: Ref | undefined;
  readonly count: number;
  readonly plugs: readonly Ref[];
  /** Its call's place in the batch of begun calls. */
  readonly begun?: number;
  /** Whether the call was noted for the present try, so that no earlier one can have done anything. */
  readonly isNewCall?: boolean;
  readonly call?: CallId;
  /** Why its last try failed. */
  readonly error?: ErrorRecord;
}

interface ComposerRecord extends Omit<StoredComposer, 'at' | 'memo' | 'taken' | 'plugs'> {
  readonly memo: Ref | undefined;
  readonly taken: Batch | undefined;
  readonly takenSize: number;
  readonly plugs: readonly Ref[];
}

const LARGE = 100;

const NEW_COMPOSER: ComposerRecord = {
  memo: undefined,
  taken: undefined,
  takenSize: 0,
  plugs: [],
  jumps: 0,
  given: 0,
  needsFlush: false,
  wasFlushed: false,
};

/** A stage's result that is being committed with its writes, before the token moves on. */
export interface EarlyResult {
  readonly token: Token;
  readonly record: TokenRecord;
}

/**
 * The stored counterpart of a run: its tokens, memos and begun calls, as texts. Values are encoded as each node lets go of
 * them, so that what cannot be stored fails that node, and a later change in place cannot reach the record.
 */
export class RouteRecord {
  /** Whether the last commit left so many packets or so large a memo that a resume would be slow. */
  isLarge = false;

  private readonly batches: Batches;
  private readonly components: string[];
  private readonly composers = new Map<RouteNode, ComposerRecord>();
  /** The rows of begun calls that are yet to be written, or with `undefined` to be deleted. */
  private readonly begunChanges = new Map<number, string | undefined>();
  private readonly committedEarly = new Map<Token, TokenRecord>();
  /** The places of the children whose ends have been taken, and are yet to be deleted. */
  private readonly endsTaken = new Set<number>();
  private nextBegun: number;
  private toCompensate: number;

  constructor(
    private readonly checkpoints: Checkpoints,
    private readonly stored: Position,
    rows: readonly PacketRow[],
  ) {
    this.batches = new Batches(rows, stored.nextBatch);
    this.components = [...stored.components];
    this.nextBegun = stored.nextBegun;
    this.toCompensate = stored.toCompensate;
  }

  /** Gives a new run the stored memos, and makes its tokens. Throws if the route has no place for one of them. */
  restore(route: LinkedRoute, run: RunContext): Token[] {
    const givenAgain = this.stored.composers.flatMap((composer) => this.restoreComposer(composer, route, run));
    return [...givenAgain, ...this.stored.tokens.map((token) => this.restoreToken(token, route, run))];
  }

  /** Pins down the record of a token that is about to enter a node. */
  enter(token: Token): void {
    token.record = this.recordOf(token);
  }

  /** Gives the token a fresh copy of its stored packet, and notes the call if it would have to be compensated. */
  beginTry(token: Token): void {
    const record = token.record as TokenRecord;
    token.packet = this.decode(record.packet as Ref);
    this.noteCall(token);
  }

  childOf(token: Token): StoredChild | undefined {
    return (token.record as TokenRecord).child;
  }

  /**
   * A fresh copy of the token's packet, and a place for the child that it is about to start. With `sharesCall`, a child
   * that failed before it is still to be compensated.
   */
  nextChild(token: Token): { packet: unknown; place: number; restarts: number | undefined; sharesCall: boolean } {
    const { packet, begun, restarts } = token.record as TokenRecord;
    return {
      packet: this.decode(packet as Ref),
      place: begun ?? this.nextBegun++,
      restarts,
      sharesCall: begun !== undefined,
    };
  }

  /** For the very commit that starts the child. With `undefined` it takes that back. */
  setChild(token: Token, child: StoredChild | undefined): void {
    token.record = { ...(token.record as TokenRecord), child };
    if (child === undefined) this.withdrawTry(token);
    else this.noteCall(token, child.place);
  }

  /** Forgets a child that has failed, so that an operator's `retry` starts another. */
  dropChild(token: Token): void {
    const record = token.record as TokenRecord;
    if (record.child === undefined) return;
    this.endsTaken.add(record.child.place);
    token.record = { ...record, child: undefined, restarts: (record.restarts ?? 0) + 1 };
  }

  /** The stage has done nothing, so there is nothing to compensate. */
  withdrawCall(token: Token): void {
    const record = token.record as TokenRecord;
    if (record.begun === undefined) return;
    this.begunChanges.set(record.begun, undefined);
    this.toCompensate--;
    token.record = { ...record, begun: undefined };
  }

  /** The stage was not called after all. The count of tries cannot tell if it ever was, since `retry` resets that. */
  withdrawTry(token: Token): void {
    if ((token.record as TokenRecord).isNewCall) this.withdrawCall(token);
  }

  failTry(token: Token, error: ErrorRecord): void {
    token.record = { ...(token.record as TokenRecord), isNewCall: false, error };
  }

  earlyResult(token: Token, packet: unknown): EarlyResult {
    const { at, origin, serial, jumps, plugs, packet: before } = token.record as TokenRecord;
    return {
      token,
      record: { at: at?.next, origin, serial, jumps, plugs, packet: this.encode([packet], before), count: 1 },
    };
  }

  /** Follows a token that `node` has moved on. Throws, having changed nothing, if a value cannot be stored. */
  settle(token: Token, node: RouteNode, run: RunContext): void {
    const before = token.record as TokenRecord;
    const early = this.committedEarly.get(token);
    if (this.committedEarly.delete(token)) return void (token.record = early);

    const packets = token.state === 'dropped' ? [] : (token.fanOutPackets ?? [token.packet]);
    const packet = packets.length === 0 ? undefined : this.encode(packets, before.packet);
    if (node instanceof ComposerNode) this.settleComposer(node, before, packets.length > 0, run);
    if (node instanceof FlushNode) {
      const { given } = node.composer.stateIn(run);
      this.composers.set(node.composer, { ...NEW_COMPOSER, given, wasFlushed: true });
    }
    if (before.begun !== undefined) this.begunChanges.set(before.begun, this.callText(token, packet));

    if (before.child !== undefined) this.endsTaken.add(before.child.place);
    const plugs =
      node instanceof PlugNode
        ? [...before.plugs, before.packet as Ref]
        : node instanceof UnplugNode
          ? before.plugs.slice(0, -1)
          : before.plugs;
    const { at, origin, serial, jumps } = token;
    token.record = { at, origin, serial, jumps, plugs, packet, count: packets.length } satisfies TokenRecord;
  }

  /** What to commit for a run that has these tokens. Call `applied` once it is on disk. */
  changeFor(
    tokens: readonly Token[],
    early?: EarlyResult,
  ): { position: Position; put: PacketRow[]; drop: PacketRange[]; applied: () => void } {
    const live = new Map<Batch, number>();
    const keep = ([batch, place]: Ref): ValueRef => {
      live.set(batch, Math.min(place, live.get(batch) ?? place));
      return [batch.number, place];
    };
    const storedTokens = tokens.map((token): StoredToken => {
      const finished = token === early?.token ? early.record : this.committedEarly.get(token);
      const { at, packet, plugs, error, count, origin, serial, jumps, begun, child, restarts } =
        finished ?? this.recordOf(token);
      const tries = finished === undefined && token.tries ? { ...token.tries, error } : undefined;
      return {
        at: at ? this.indexOf(at) : null,
        packet: packet && keep(packet),
        count,
        origin,
        serial,
        jumps,
        plugs: plugs.map(keep),
        tries,
        begun,
        child,
        restarts,
      };
    });
    const composers = [...this.composers].map(
      ([node, { memo, taken, plugs, jumps, given, needsFlush, wasFlushed }]): StoredComposer => {
        const values = { memo: memo && keep(memo), taken: taken && keep([taken, 0])[0], plugs: plugs.map(keep) };
        return { at: this.indexOf(node), ...values, jumps, given, needsFlush, wasFlushed };
      },
    );

    this.isLarge = this.size(storedTokens) > LARGE;
    const values = this.batches.changeTo(live);
    const calls = new Map(this.begunChanges);
    const earlyCall = (early?.token.record as TokenRecord | undefined)?.begun;
    if (early && earlyCall !== undefined) calls.set(earlyCall, this.callText(early.token, early.record.packet));
    for (const [place, text] of calls) {
      if (text === undefined) values.drop.push([BEGUN_BATCH, place, place + 1]);
      else values.put.push([BEGUN_BATCH, place, text]);
    }

    const ends = [...this.endsTaken];
    for (const place of ends) values.drop.push([ENDED_BATCH, place, place + 1]);

    const { nextBegun, toCompensate } = this;
    const position = {
      components: [...this.components],
      tokens: storedTokens,
      composers,
      nextBatch: this.batches.nextNumber,
      nextBegun,
      toCompensate,
      startedAt: this.stored.startedAt,
    };
    const written = new Map(this.begunChanges);
    const applied = (): void => {
      values.applied();
      for (const place of ends) this.endsTaken.delete(place);
      for (const [place, text] of written) if (this.begunChanges.get(place) === text) this.begunChanges.delete(place);
      if (early) this.committedEarly.set(early.token, early.record);
    };
    return { position, put: values.put, drop: values.drop, applied };
  }

  /**
   * A composer that gathers would cost n squared if its memo were written for each packet. So while it gives nothing out,
   * its packets are kept in place of the memo, until they are as large as the memo was.
   */
  private settleComposer(node: ComposerNode, { packet, plugs }: TokenRecord, hasGiven: boolean, run: RunContext): void {
    const { memo, jumps, given, wasFlushed } = node.stateIn(run);
    const before = this.composers.get(node) ?? NEW_COMPOSER;
    const common = { plugs, jumps, given, needsFlush: true, wasFlushed };
    const text = textAt(packet as Ref);
    const takenSize = before.takenSize + text.length;
    if (hasGiven || before.memo === undefined || takenSize >= textAt(before.memo).length) {
      const stored = this.encode([memo], before.memo, 'memo');
      this.composers.set(node, { ...common, memo: stored, taken: undefined, takenSize: 0 });
    } else {
      const taken = before.taken ?? this.batches.add([]);
      taken.texts.push(text);
      this.composers.set(node, { ...common, memo: before.memo, taken, takenSize });
    }
  }

  private noteCall(token: Token, place?: number): void {
    const record = token.record as TokenRecord;
    if ((record.at as StageNode).compensation === undefined || record.begun !== undefined) return;
    const begun = place ?? this.nextBegun++;
    token.record = { ...record, begun, isNewCall: true, call: token.tries?.call };
    this.begunChanges.set(begun, this.callText(token, undefined));
    this.toCompensate++;
  }

  /** About how many packets a resume would read or give to a composer again. A memo counts as one for every 20 characters. */
  private size(tokens: readonly StoredToken[]): number {
    const memos = [...this.composers.values()].map(({ memo }) => (memo ? textAt(memo).length / 20 : 0));
    return [...tokens.map(({ count }) => count), ...memos].reduce((sum, size) => sum + size, 0);
  }

  private recordOf(token: Token): TokenRecord {
    const { at, origin, serial, jumps, state } = token;
    const record = token.record as TokenRecord | undefined;
    if (record === undefined) {
      const { plugs } = this.composers.get((at as FlushNode).composer) ?? NEW_COMPOSER;
      return { at, origin, serial, jumps, plugs, packet: undefined, count: 1 };
    }
    if (record.count === 1) return record;
    // The token is, or has come out of, a fan-out, whose packets have consecutive serial numbers.
    const offset = serial - record.serial;
    const [batch, place] = record.packet as Ref;
    return {
      ...record,
      serial,
      packet: [batch, place + offset],
      count: state === 'fanOut' ? record.count - offset : 1,
    };
  }

  private restoreComposer(stored: StoredComposer, route: LinkedRoute, run: RunContext): Token[] {
    const { at, memo, taken, jumps, given, needsFlush, wasFlushed } = stored;
    const name = this.components[at] as string;
    const node = nodeOfComposer(route, this.components, stored);
    if (node === undefined) return [];
    const plugs = needsFlush ? this.refsTo(stored.plugs) : [];
    const record = {
      memo: memo && this.batches.refTo(memo),
      taken: undefined,
      takenSize: 0,
      plugs,
      jumps,
      given,
      needsFlush,
      wasFlushed,
    };
    this.composers.set(node, record);
    const state = Object.assign(node.stateIn(run), {
      plugs: this.framesOf(plugs),
      jumps,
      given,
      needsFlush,
      wasFlushed,
    });
    if (record.memo !== undefined) state.memo = this.decode(record.memo);
    if (taken === undefined) return [];
    const packet = this.batches.refTo([taken, 0]);
    return [
      this.tokenFor({
        at: node,
        origin: `${name} again`,
        serial: 0,
        jumps,
        plugs,
        packet,
        count: packet[0].texts.length,
      }),
    ];
  }

  private restoreToken(stored: StoredToken, route: LinkedRoute, run: RunContext): Token {
    const { packet, plugs, tries, ...rest } = stored;
    const node = nodeOfToken(route, this.components, stored);
    const refs = { packet: packet && this.batches.refTo(packet), plugs: node ? this.refsTo(plugs) : [] };
    const token = this.tokenFor({ ...rest, ...refs, at: node, error: tries?.error, call: tries?.call });
    if (tries !== undefined && node instanceof StageNode) {
      token.tries = {
        call: tries.call ?? run.callIdOf(token),
        begun: tries.begun,
        failed: tries.failed,
        retryAt: tries.retryAt,
      };
    }
    return token;
  }

  private tokenFor(record: TokenRecord): Token {
    const { at, packet, count, plugs, origin, serial, jumps } = record;
    const token = Object.assign(new Token(undefined, at, this.framesOf(plugs), jumps), { origin, serial, record });
    if (packet !== undefined)
      token.fanOut(Array.from({ length: count }, (_, offset) => this.decode([packet[0], packet[1] + offset])));
    return token;
  }

  private refsTo(values: readonly ValueRef[]): Ref[] {
    return values.map((ref) => this.batches.refTo(ref));
  }

  private framesOf(plugs: readonly Ref[]): PlugFrame | undefined {
    return plugs.reduce<PlugFrame | undefined>((outer, ref) => ({ before: this.decode(ref), outer }), undefined);
  }

  private callText({ record }: Token, result: Ref | undefined): string {
    const { at, packet, call } = record as TokenRecord;
    const stored: StoredCall = {
      at: this.indexOf(at as RouteNode),
      call: call as CallId,
      packet: textAt(packet as Ref),
      result: result && textAt(result),
    };
    return JSON.stringify(stored);
  }

  private indexOf({ name }: RouteNode): number {
    const index = this.components.indexOf(name);
    return index < 0 ? this.components.push(name) - 1 : index;
  }

  /** A value that has not changed keeps its row. */
  private encode(values: readonly unknown[], before: Ref | undefined, name = 'packet'): Ref {
    const texts = values.map((value) => this.checkpoints.saveValue(name, value));
    return before !== undefined && texts.length === 1 && texts[0] === textAt(before)
      ? before
      : [this.batches.add(texts), 0];
  }

  private decode(ref: Ref): unknown {
    return this.checkpoints.restoreValue(textAt(ref));
  }
}
