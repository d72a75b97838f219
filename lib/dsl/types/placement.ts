import type { Workflow } from '../workflow';
import type { AnyFunction, Code, FunctionOf, Member } from './code';
import type { BooleanFault, StepFault } from './handlers';
import type { Marker } from './markers';
import type { Certain, Mistake, Or, Quoted, WhileOpen } from './mistake';
import type { KeyOf } from './names';

type Refusing<Fault, Argument> = [Fault] extends [never] ? Argument : NoInfer<Fault>;

/**
 * What a member decorator's factory gives. The compiler infers the class `W` and the member `K` from where the decorator
 * stands. A member that is not public cannot be seen, and is let through, as is a decorator that is called by hand
 * or by a generic wrapper.
 *
 * One signature serves legacy and standard decorators, since the compiler infers nothing from overloads. A standard one
 * has a method or `undefined` as its target. Inside `Refusing`, that counts for less than the `W` of its context.
 */
export type OnMember<W, K, Fault, Kind = string> = (
  target:
    | WhileOpen<W>
    | Refusing<
        Certain<
          W,
          W extends Workflow
            ? K extends KeyOf<W>
              ? Fault
              : never
            : unknown extends W
              ? never
              : Mistake<'this decorator belongs on an instance member of a class that extends Workflow'>
        >,
        W | undefined | AnyFunction | Accessor
      >,
  key: K | MemberContext<W, K, Kind>,
  descriptor?: unknown,
) => void;

/** The target of a standard decorator on an `accessor`. */
interface Accessor {
  get: AnyFunction;
  set: AnyFunction;
}

/** What we read of a standard decorator's context. */
interface MemberContext<W, K, Kind> {
  readonly kind: Kind;
  readonly name: K;
  readonly private: false | Mistake<'a decorator cannot reach a #private member'>;
  readonly access: { get(object: W): unknown };
}

/** What a class decorator's factory gives. The second constructor is there only to infer `Services` from. */
export type OnClass<W, Fault, Services extends readonly unknown[]> = (
  target: Refusing<Fault, (abstract new (...services: never) => W) | (abstract new (...services: Services) => never)>,
) => void;

/** For a decorator of a property with no code, whose type has the decorator's name. */
export type MarkerFault<W, K, Kind extends string, Name extends string> =
  Member<W, K> extends Marker<Kind>
    ? never
    : Mistake<`@${Name} belongs on a property of type ${Name}, and ${Quoted<K>} is not one`>;

/** For a decorator of a member with code. `Otherwise` is what is wrong with that code. */
export type CodeFault<W, K, Name extends string, Otherwise> =
  unknown extends Member<W, K>
    ? never
    : [Member<W, K>] extends [Code]
      ? Otherwise
      : Mistake<`@${Name} belongs on a method, or on a property whose class has call(), and ${Quoted<K>} is neither`>;

/** What is wrong with a member that is called with a packet and the step. */
export type ParameterFault<W, K> = StepFault<FunctionOf<Member<W, K>>, unknown, Quoted<K>>;

/** The same, for one that says yes or no. */
export type ConditionFault<W, K> = Or<BooleanFault<FunctionOf<Member<W, K>>, Quoted<K>>, ParameterFault<W, K>>;
