import type { Workflow } from '../workflow';
import type { AnyFunction } from './code';
import type { Literal } from './fits';
import type { Mistake } from './mistake';
import type { ContextOf, EventOf, InputOf, KeyOf, MembersOf, PayloadOf, StateName } from './names';

/** The options of `init`. `context` may be left out when all its fields may. */
export type InitOptions<W extends Workflow = Workflow> = {
  /** Required unless the engine was made with one. */
  readonly tenantId?: string;
  /** Default: a random UUID. */
  readonly executionId?: string;
  /** Data of your own about the execution, which handlers read as `step.meta`. */
  readonly meta?: Readonly<Record<string, unknown>>;
} & ContextOption<ContextOf<W>>;

type ContextOption<Context> = string extends keyof Context
  ? { readonly context?: unknown extends Context[keyof Context] ? object : Context }
  : Partial<Context> extends Context
    ? { readonly context?: Context }
    : { readonly context: Context };

/** Makes the options an optional argument when each of them is optional. */
export type OptionsArgument<Options, Accepted = Options> =
  Partial<Options> extends Options ? [options?: Accepted] : [options: Accepted];

/** One of the workflow's events, or a `string` that is known only at run time, such as one from a request. */
export type EventArgument<W extends Workflow, E> = string extends E ? E : E extends EventOf<W> ? E : EventOf<W>;

/** The payload of an event, which may be left out when it may be `undefined`. */
export type PayloadArgument<W extends Workflow, E, Rest extends unknown[] = []> =
  undefined extends PayloadOf<W, E> ? [payload?: SentPayload<W, E>, ...Rest] : [payload: SentPayload<W, E>, ...Rest];

/** The engine builds the payload class from plain data, so a caller need not supply its methods. */
export type SentPayload<W extends Workflow, E> =
  E extends KeyOf<W> ? PayloadOf<W, E> | DataOf<PayloadOf<W, E>> : PayloadOf<W, E>;

type DataOf<Payload> = Payload extends string | number | boolean | bigint | Date | Iterable<unknown> | Literal
  ? never
  : [MembersOf<Payload, AnyFunction>] extends [never]
    ? never
    : Omit<Payload, MembersOf<Payload, AnyFunction>>;

/** What `trigger` takes: the workflow's context, or any object where it declares none. */
export type ModelOf<W extends Workflow> = string extends keyof ContextOf<W> ? object : ContextOf<W>;

export interface FlowInput<W extends Workflow> {
  /** For a flow: its route then runs on a worker, with a commit for each stage. */
  readonly input?: [StateName<W>] extends [never]
    ? InputOf<W>
    : Mistake<'only a flow takes an input: give a machine its context'>;
}
