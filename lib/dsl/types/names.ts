import type { Declared, Workflow } from '../workflow';
import type { Marker } from './markers';
import type { Certain, IfNone, Mistake } from './mistake';
import type { Sent } from './schema';

/** `keyof W`. The compiler lists the keys anew for each `keyof`, but keeps the result of a conditional type. */
export type KeyOf<W> = W extends unknown ? keyof W : never;

/** The names of those members of `W` whose type fits `T`. Conditional so that it too is worked out once a class. */
export type MembersOf<W, T> = [W] extends [unknown]
  ? { [K in keyof W]-?: Exclude<W[K], undefined> extends T ? K : never }[keyof W] & string
  : never;

export type StateName<W> = MembersOf<W, Marker<'state'>>;
export type EventName<W> = MembersOf<W, Marker<'event'>>;

/** `Names`, or a sentence where there are none, since "not assignable to never" explains nothing. */
export type OrSayNone<W, Names, What extends string> = [W] extends [unknown]
  ? Names | Certain<W, IfNone<Names, Mistake<`this class has no ${What}`>>>
  : never;

/** The first type argument of `Workflow`. Where it is `unknown`, nothing is checked against it. */
export type DeclaredContext<W> = W extends Workflow ? Declared<W>['context'] : unknown;

type OrAnyName<Name> = [Name] extends [never] ? string : Name;

/** The names of a workflow's states. Any string for a spec. */
export type StateOf<W extends Workflow> = OrAnyName<StateName<W>>;

/** A flow has no states, and a spec may be a flow. */
export type CurrentState<W extends Workflow> = [StateName<W>] extends [never] ? string | null : StateName<W>;

/** The names of a workflow's events. Any string for a spec or a flow. */
export type EventOf<W extends Workflow> = OrAnyName<EventName<W>>;

/** The context of a workflow's executions. */
export type ContextOf<W extends Workflow> = [StateName<W>] extends [never]
  ? Record<string, unknown>
  : unknown extends Declared<W>['context']
    ? Record<string, unknown>
    : Declared<W>['context'];

/** The payload that callers send with one event: of a schema, its input. In a flow, the packet that goes in. */
export type PayloadOf<W extends Workflow, E> =
  E extends KeyOf<W>
    ? Exclude<W[E], undefined> extends Marker<'event', infer Payload>
      ? Sent<W, Payload>
      : InputOf<W>
    : InputOf<W>;

/** The packet that goes into a flow. */
export type InputOf<W extends Workflow> = [StateName<W>] extends [never] ? Declared<W>['context'] : unknown;

/** The packet that comes out of a flow. */
export type OutputOf<W extends Workflow> = Declared<W>['output'];
