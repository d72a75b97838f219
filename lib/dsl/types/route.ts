import type { Replacement, Wait } from '../../handler/outcomes';
import type { OneOrMany } from '../../values/one-or-many';
import type { Code, FunctionOf, MayReturn, Member, Outcome, Returned } from './code';
import type { List } from './fits';
import type { Marker } from './markers';
import type { IfNone, Mismatch, Mistake, Or, Quoted, Unless } from './mistake';
import type { OrSayNone } from './names';
import type { Accepted, After, ComponentName, Fitting, IsKeys, PacketOf, Shown, Takes, Unchecked } from './packets';
import type { PatchFault } from './patch';

/** What goes into a route: the interpretations of the packet, and what a sentence calls it. */
export interface Entry<Packets = unknown, Source extends string = string> {
  readonly packets: Packets;
  readonly source: Source;
}

/** The end of a route whose packet must be a `Wanted`. */
export interface Into<Wanted, Sink extends string> {
  readonly wanted: Wanted;
  readonly sink: Sink;
}

/** The end of a route whose packet is merged into the context. */
export interface Merged<Context> {
  readonly context: Context;
}

/** The end of an invoked route, whose packet may be anything. */
export interface Invoked {
  readonly invoked: true;
}

export type RouteName<W> = OrSayNone<W, ComponentName<W>, 'pipeline component'>;

/**
 * An option that holds a route. `Given` is what the user wrote, in which the first component that does not fit becomes a
 * mistake. `Owner` is the switch or plug whose body this is.
 */
export type RouteOf<W, Given, Start extends Entry, End, Owner = never> = [Given] extends [List]
  ? Marked<W, Given, Walked<W, Given, Start, End, Owner>>
  : [Given] extends [string]
    ? Unless<W, FoundAt<Walked<W, [Given], Start, End, Owner>, '0'>, RouteName<W>>
    : OneOrMany<RouteName<W>>;

/** What comes out of an invoked route, as an `Entry`. It is not known where the route has a mistake. */
export type ExitOf<W, Given, Start extends Entry> = Or<
  FoundAt<Walked<W, [Given] extends [List] ? Given : [Given], Start, Invoked, never>, 'exit'>,
  Entry<Unchecked>
>;

type Marked<W, Given, Findings> = { readonly [I in keyof Given]: Unless<W, FoundAt<Findings, I>, RouteName<W>> };

type FoundAt<Findings, Place> = Findings extends [Place, infer Found] ? Found : never;

type Walked<W, Names extends List, Start extends Entry, End, Owner> = Walk<
  W,
  Names,
  Start['packets'],
  Start['source'],
  End,
  Exclude<ComponentName<W>, Names[number] | Owner>,
  []
>;

/**
 * Gives `[index, mistake]` for the first mistake, `['exit', Entry]` at the end of an invoked route, or `never`. It is tail
 * recursive, so that a long route is not "excessively deep".
 */
type Walk<W, Names, Packets, Source extends string, End, Others, Seen extends List> = Names extends readonly [
  infer Name,
  ...infer Rest,
]
  ? [Name] extends [ComponentName<W>]
    ? Or<InputFault<Member<W, Name>, Name, Packets, Source>, PlaceFault<Member<W, Name>, Name, End>> extends infer Fault
      ? [Fault] extends [never]
        ? Walk<
            W,
            Rest,
            IsLanding<W, Name, Seen> extends true
              ? Unchecked
              : After<W, Member<W, Name>, Accepted<Packets, Member<W, Name>>, Others, Seen>,
            SourceAfter<Returned<FunctionOf<Member<W, Name>>>, Member<W, Name>, Name, Source>,
            End,
            Others,
            [Name, ...Seen]
          >
        : [`${Seen['length']}`, Fault]
      : never
    : never
  : Names extends readonly []
    ? End extends Invoked
      ? ['exit', Entry<Packets, Source>]
      : Seen extends [infer Last, ...infer Earlier]
        ? [`${Earlier['length']}`, EndFault<Packets, Source, End, Last>]
        : never
    : never;

type InputFault<M, Name, Packets, Source extends string> = IfNone<
  Accepted<Packets, M>,
  Mismatch<`${Quoted<Name>} does not accept ${Source}`, Shown<Packets>, Takes<M>>
>;

/** What a component cannot do in this kind of route. */
type PlaceFault<M, Name, End> =
  End extends Merged<infer Context>
    ? IsChild<M> extends true
      ? Mistake<`the child ${Quoted<Name>} cannot run in a state's own route: use invoke`>
      : PatchFault<Extract<Outcome<FunctionOf<M>>, Wait<unknown> | Replacement<unknown>>, Context, Quoted<Name>>
    : End extends Invoked
      ? MayReturn<FunctionOf<M>, Wait<unknown>> extends true
        ? Mistake<`${Quoted<Name>} returns wait(), which an invoked route cannot do`>
        : MayReturn<FunctionOf<M>, Replacement<unknown>> extends true
          ? Mistake<`${Quoted<Name>} returns replace(), which an invoked route cannot do`>
          : never
      : never;

type IsChild<M> = unknown extends M ? false : M extends Marker<'child'> ? true : false;

/** What a sentence calls the packet after a component whose code returns `R`. */
type SourceAfter<R, M, Name, Source extends string> =
  KeepsPacket<M> extends true
    ? Source
    : IsKeys<R> extends true
      ? `what comes out of ${Quoted<Name>}`
      : `what ${Quoted<Name>} returns`;

type KeepsPacket<M> = M extends Code
  ? [Returned<FunctionOf<M>>] extends [boolean | void]
    ? true
    : false
  : M extends Marker<'goto' | 'goto_point' | 'tbd'>
    ? true
    : false;

/** A label straight after a goto may be reached by jumps alone, whose packets cannot be seen. */
type IsLanding<W, Name, Seen> = [Member<W, Name>, Seen] extends [Marker<'goto_point'>, [infer Previous, ...List]]
  ? Member<W, Previous> extends Marker<'goto'> | Code<(...args: never) => boolean | PromiseLike<boolean>>
    ? true
    : false
  : false;

type EndFault<Packets, Source extends string, End, Last> =
  End extends Into<infer Wanted, infer Sink>
    ? IfNone<Fitting<Packets, Wanted>, Mismatch<`${Source} is not ${Sink}`, Shown<Packets>, Wanted>>
    : End extends Merged<infer Context>
      ? IfNone<
          Mergeable<Packets, Context>,
          Or<
            PatchFault<PacketOf<Packets>, Context, `the route up to ${Quoted<Last>}`>,
            Mismatch<`a state's route must end in an object to merge, not in ${Source}`, Shown<Packets>, Context>
          >
        >
      : never;

type Mergeable<Packets, Context> = Packets extends [infer P]
  ? unknown extends P
    ? Packets
    : [P] extends [object]
      ? [Extract<P, List> | PatchFault<P, Context, ''>] extends [never]
        ? Packets
        : never
      : never
  : never;
