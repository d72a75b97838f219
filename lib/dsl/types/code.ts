import type { Failure, Replacement, Wait } from '../../handler/outcomes';
import type { KeyOf, MembersOf } from './names';

export type AnyFunction = (...args: never) => unknown;

/** A method, or an object with `call`. */
export type Code<Signature = AnyFunction> = Signature | { call: Signature; apply?: never };

export type CodeName<W> = MembersOf<W, Code>;

export type Member<W, Name> = Name extends KeyOf<W> ? Exclude<W[Name], undefined> : never;

/** `Name`, if that member has code. */
export type IfCode<W, Name> = Name extends KeyOf<W> ? (Member<W, Name> extends Code ? Name : never) : never;

/** The function that runs for a member. */
export type FunctionOf<M> = M extends AnyFunction ? M : Method<M, 'call'>;

export type Method<M, Name> = Name extends keyof M ? Extract<M[Name], AnyFunction> : never;

export type FirstParameter<F> = F extends (first: infer P, ...rest: never[]) => unknown ? P : unknown;

export type SecondParameter<F> = F extends (first: never, second: infer P, ...rest: never[]) => unknown ? P : unknown;

/** What a function resolves to. Unknown for a generic or overloaded one, whose result depends on its argument. */
export type Outcome<F> = F extends (...args: infer Args) => infer R
  ? ((...args: Args) => R) extends F
    ? Awaited<R>
    : unknown
  : never;

/** The outcome without `fail()` and `wait()`, after which nothing goes on. Of `replace()`, the context goes on. */
export type Returned<F> = GoesOn<Outcome<F>>;

type GoesOn<Result> = Result extends Failure | Wait<unknown>
  ? never
  : Result extends Replacement<infer Context>
    ? Context
    : Result;

export type MayReturn<F, Kind> = unknown extends Outcome<F> ? false : true extends Is<Outcome<F>, Kind> ? true : false;

type Is<Result, Kind> = Result extends Kind ? true : false;
