import type { Declared } from '../workflow';
import type { AnyFunction, Code, FirstParameter, FunctionOf, Member, Method, Returned } from './code';
import type { AddsNoField, Fits, List } from './fits';
import type { Marker } from './markers';
import type { DeclaredContext, MembersOf, StateName } from './names';

/*
 * A decorator does not change a member's type, so a route cannot see whether a method is a stage, a switch or a
 * composer. It therefore follows every interpretation: a union of `[Packet]`, of which the next component must accept
 * one.
 *
 * So a stage after a switch need only accept the packet before it, or the result of a member that may be in a branch.
 * After any decision, a stage may take one part of a union, or a narrower type for a field. A `wait` or a child inside a
 * branch, a plug or an included flow is not seen at all, and is left to the definition's checks or to run time.
 */

/** The one interpretation of a packet that is not known, which fits everything. */
export type Unchecked = [unknown];

export type PacketOf<Packets> = Packets extends [infer P] ? P : never;

/**
 * The packet for a message, without the interpretation that takes a composer's `[packets, memo]` for a stage's result.
 */
export type Shown<Packets, All = Packets> = Packets extends [infer P]
  ? [IsComposed<P>, AsComposer<P>] extends [true, All]
    ? never
    : P
  : never;

/** A list of nothing but lists may well be a stage's packet. */
type IsComposed<R> = [R] extends [readonly [List, unknown]]
  ? true
  : [R] extends [List<List>]
    ? false
    : [AsComposer<R>] extends [never]
      ? false
      : true;

export type Plug = { plug: AnyFunction } | { unplug: AnyFunction };

type Codeless = Marker<'goto' | 'goto_point' | 'done' | 'dead_end' | 'from' | 'child' | 'tbd'>;

export type ComponentName<W> = [W] extends [unknown] ? MembersOf<W, Code | Plug | Codeless> | Untyped<W> : never;

/** A property that `use` fills may have no type to go by. */
type Untyped<W> = { [K in keyof W]-?: unknown extends W[K] ? K : never }[keyof W] & string;

/** A flow's output, or a machine's last context. A member of type `any` would pass for a state. */
export type ChildResult<C> = [Exclude<StateName<C>, Untyped<C>>] extends [never]
  ? Declared<C>['output']
  : Declared<C>['context'];

/** The packet that a component takes. */
export type Takes<M> =
  M extends Marker<'from' | 'child', infer F>
    ? Declared<F>['context']
    : M extends Code
      ? FirstParameter<FunctionOf<M>>
      : M extends { plug: infer F }
        ? FirstParameter<F>
        : M extends { unplug: (packet: never, before: infer Before, ...rest: never[]) => unknown }
          ? Before
          : unknown;

/** The interpretations that fit `Wanted`. */
export type Fitting<Packets, Wanted> = Packets extends [infer P]
  ? Fits<P, Wanted> extends true
    ? Packets
    : never
  : never;

/** The interpretations that a component accepts. The second test is for a method with overloads. */
export type Accepted<Packets, M> = Packets extends [infer P]
  ? Fits<P, Takes<M>> extends true
    ? Packets
    : M extends Code<(packet: P, ...rest: never[]) => unknown>
      ? Packets
      : never
  : never;

/**
 * The interpretations after a component. A branch may hold `Others`, which the route does not list, or the list
 * `Earlier`, which it has passed. A member that only comes later is not counted: it is far more often out of order than
 * used twice.
 */
export type After<W, M, Packets, Others, Earlier extends List> = unknown extends M
  ? Unchecked
  : M extends Marker<infer Kind, infer F>
    ? Kind extends 'from'
      ? [Declared<F>['output']]
      : Kind extends 'child'
        ? [ChildResult<F>]
        : Kind extends 'goto'
          ? Narrowed<W, Packets>
          : Kind extends 'goto_point' | 'tbd'
            ? Packets
            : Unchecked
    : M extends Code
      ? AfterCode<W, Returned<FunctionOf<M>>, Packets, Others, Earlier>
      : AsStage<Returned<Method<M, 'unplug'>>, Unchecked>;

type AfterCode<W, R, Packets, Others, Earlier extends List> = unknown extends R
  ? Unchecked
  : [R] extends [never]
    ? Unchecked
    : AsStage<R, Packets> | AsComposer<R> | AsResolver<W, R, Packets, Others, Earlier>;

/** `undefined` keeps the packet. */
export type AsStage<R, Packets> = [R] extends [never]
  ? Unchecked
  : undefined extends R
    ? Packets extends [infer P]
      ? [Exclude<R, void> | P]
      : never
    : [R];

/** With no annotation, `[packets, memo]` is an array of either. One that gives no packets itself has a `flush`. */
type AsComposer<R> = [R] extends [readonly [List<infer P>, unknown]]
  ? [[P] extends [never] ? unknown : P]
  : [R] extends [List<infer Either>]
    ? Either extends List<infer P>
      ? [[P] extends [never] ? unknown : P]
      : never
    : never;

/** Literal keys mean a switch. A plain string or number may, but only if the class has something for a branch. */
type AsResolver<W, R, Packets, Others, Earlier extends List> = [R] extends [boolean]
  ? Rejoined<W, Packets, Others, Earlier>
  : [R] extends [string | number | boolean]
    ? IsKeys<R> extends true
      ? Narrowed<W, Packets> | Branched<W, Others | Earlier[number]>
      : [Starters<W, Others, Packets>] extends [never]
        ? never
        : Rejoined<W, Packets, Others, Earlier>
    : never;

/** After what may be no switch at all, an earlier member counts only where it adds to the packet. */
type Rejoined<W, Packets, Others, Earlier extends List> =
  Narrowed<W, Packets> | Branched<W, Others> | Within<Branched<W, Earlier[number]>, PacketOf<Packets>>;

/** Whether `R` is made of string or number literals. */
export type IsKeys<R> = [R] extends [never]
  ? false
  : [R, Extract<string, R> | Extract<number, R>] extends [string | number | boolean, never]
    ? true
    : false;

type Starters<W, Name, Packets> = Name extends unknown
  ? [Accepted<Narrowed<W, Packets>, Member<W, Name>>] extends [never]
    ? never
    : Name
  : never;

/** What a branch that ends in one of these members may give. */
type Branched<W, Name> = Name extends unknown ? Gives<Member<W, Name>> : never;

type Gives<M> =
  M extends Marker<infer Kind, infer F>
    ? Kind extends 'from'
      ? [Declared<F>['output']]
      : Kind extends 'child'
        ? [ChildResult<F>]
        : never
    : M extends Code
      ? Replacing<Exclude<Returned<FunctionOf<M>>, void>>
      : M extends Plug
        ? AsStage<Returned<Method<M, 'unplug'>>, Unchecked>
        : never;

/** A method that returns a list may be a `flush`, whose items are the packets. */
type Replacing<R> = [R] extends [never] ? never : [R] | AsComposer<R> | (R extends List<infer Item> ? [Item] : never);

/** After a decision a packet may be a part of its union, or have narrower fields that some member asks for. */
type Narrowed<W, Packets> = Packets extends [infer P]
  ? unknown extends P
    ? Unchecked
    : Parts<Packets> | Refined<Within<Taken<W, ComponentName<W>>, P>, P>
  : never;

type Parts<Packets> = Packets extends [infer P] ? (P extends unknown ? [P] : never) : never;

type Refined<Packets, Wide> = Packets extends [infer P] ? (AddsNoField<P, Wide> extends true ? Packets : never) : never;

/**
 * The interpretations of the packet that reaches a switch or plug, which cannot see its route and whose parameter `P`
 * may name only some fields. A parameter is no evidence of further fields, unless the class has a packet that could be
 * anything.
 */
export type Arriving<W, P> = unknown extends P
  ? Unchecked
  : | Narrowed<W, [P]>
    | Fitting<Narrowed<W, Typed<Sources<W>>>, P>
    | (Unchecked extends Sources<W> ? Within<Taken<W, ComponentName<W>>, P> : never);

/** Every packet that enters the class or is made in it. */
type Sources<W> = [DeclaredContext<W>] | Made<W, ComponentName<W>>;

type Made<W, Name> = Name extends unknown
  ? unknown extends Member<W, Name>
    ? Unchecked
    : | Beyond<Gives<Member<W, Name>>, Takes<Member<W, Name>>>
      | Replacing<Exclude<Returned<Method<Member<W, Name>, 'plug'>>, void>>
  : never;

/** Leaves out a result that only repeats the parameter, or each such member would prove its own parameter right. */
type Beyond<Packets, Input> = Packets extends [infer P]
  ? unknown extends P | Input
    ? Packets
    : [Input] extends [P]
      ? never
      : Packets
  : never;

type Taken<W, Name> = Name extends unknown ? [Takes<Member<W, Name>>] : never;

type Typed<Packets> = Packets extends [infer P] ? (unknown extends P ? never : Packets) : never;

type Within<Packets, Bound> = Packets extends [infer P]
  ? unknown extends P
    ? never
    : [P] extends [Bound]
      ? Packets
      : never
  : never;
