import type { AnyStep } from '../step';
import type { FirstParameter, Returned, SecondParameter } from './code';
import type { Fits, List } from './fits';
import type { Mismatch, Mistake, Or, Quoted } from './mistake';

/** What is wrong with the first memo of the composer `F`. */
export type FirstMemoFault<F, K, Memo> =
  Fits<Memo, SecondParameter<F>> extends true
    ? never
    : [Memo] extends [undefined]
      ? Mismatch<`${Quoted<K>} takes a memo, so @Composer needs the option 'memo'`, Memo, SecondParameter<F>>
      : Mismatch<`${Quoted<K>} does not accept this memo`, Memo, SecondParameter<F>>;

/** What is wrong with the signature of the composer `F`. */
export type ComposerFault<F, K> = F extends (packet: never, memo: never, step: AnyStep) => unknown
  ? unknown extends Returned<F>
    ? never
    : ResultFault<Returned<F>, SecondParameter<F>, K>
  : Mistake<`${Quoted<K>} can take only a packet, a memo and a Step`>;

type ResultFault<R, Memo, K> = R extends readonly [List, infer Next]
  ? Fits<Next, Memo> extends true
    ? never
    : NextMemoMistake<K, Next, Memo>
  : R extends List<infer Either>
    ? number extends R['length']
      ? InferredFault<R, Either, Memo, K>
      : ShapeMistake<K, R, Memo>
    : ShapeMistake<K, R, Memo>;

/** With no annotation, `[packets, memo]` is an array of either. Where both are lists, inference may have kept one. */
type InferredFault<R, Either, Memo, K> = unknown extends Either
  ? never
  : [Extract<Either, List>] extends [never]
    ? ShapeMistake<K, R, Memo>
    : Fits<Or<Exclude<Either, List>, never[]>, Memo> extends true
      ? never
      : NextMemoMistake<K, Or<Exclude<Either, List>, Either>, Memo>;

type ShapeMistake<K, R, Memo> = Mismatch<`${Quoted<K>} must return [packets, memo]`, R, [unknown[], Memo]>;
type NextMemoMistake<K, Next, Memo> = Mismatch<`${Quoted<K>} returns a memo that it does not accept`, Next, Memo>;

/** What is wrong with `Flush`, the function that `Name` names, as the flush of the composer `F`. */
export type FlushFault<F, K, Flush, Name> = [Flush] extends [never]
  ? never
  : Fits<SecondParameter<F>, FirstParameter<Flush>> extends true
    ? Fits<Returned<Flush>, List> extends true
      ? FlushedFault<Returned<F>, SecondParameter<F>, Returned<Flush>, K, Name>
      : Mismatch<`${Quoted<Name>} must return a list of packets`, Returned<Flush>, unknown[]>
    : Mismatch<`${Quoted<Name>} does not accept the memo of ${Quoted<K>}`, SecondParameter<F>, FirstParameter<Flush>>;

/**
 * `Composed` declares every packet, those of the flush too. With no annotation a flush may add packets of another kind,
 * such as a total, so only a packet that lacks the list round it is sure to be wrong.
 */
type FlushedFault<R, Memo, Flushed, K, Name> = [Emitted<R, Memo>, Flushed] extends [
  List<infer Packet>,
  List<infer Item>,
]
  ? [Packet] extends [never]
    ? never
    : Fits<Item, Packet> extends true
      ? never
      : Fits<Flushed, Packet> extends true
        ? Mismatch<`${Quoted<Name>} must return a list of packets, not one packet: put it in [ ]`, Flushed, Packet[]>
        : readonly [List<Packet>, never] extends R
          ? Mismatch<`${Quoted<Name>} returns other packets than ${Quoted<K>} declares`, Item, Packet>
          : never
  : never;

/** The lists of packets in a composer's result. With no annotation, a list that may be the memo does not count. */
type Emitted<R, Memo> = R extends readonly [infer Packets, unknown]
  ? Packets
  : R extends List<infer Either>
    ? NoMemo<Extract<Either, List>, Memo>
    : never;

type NoMemo<Lists, Memo> = Lists extends unknown ? (Fits<Lists, Memo> extends true ? never : Lists) : never;
