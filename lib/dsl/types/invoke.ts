import type { Replacement, Wait } from '../../handler/outcomes';
import type { InvocationError } from '../../execution/invocation';
import type { FunctionOf, MayReturn, Member, Returned } from './code';
import type { List, Literal } from './fits';
import type { ContextFault, Delivered, HiddenFault, HookName, StepFault } from './handlers';
import type { Mistake, Option, Or, Quoted, Unless } from './mistake';
import type { DeclaredContext, KeyOf } from './names';
import type { Moves } from './options';
import type { AsStage } from './packets';
import type { Entry, ExitOf, Invoked, RouteOf } from './route';

/** A route that runs while its state is active, beside the execution's events. */
export interface InvokeOptions<W, Given> {
  /** The names of the components, in order. */
  readonly route: RouteOf<W, Option<Given, 'route'>, FirstPacket<W, Option<Given, 'input'>>, Invoked>;
  /** The method that makes the first packet of the context. Default: the context itself. */
  readonly input?: Unless<W, InputFault<W, Option<Given, 'input'>>, HookName<W>>;
  /** Taken with the packet that comes out as `step.payload`. */
  readonly onDone?: Moves<
    W,
    Option<Given, 'onDone'>,
    'move',
    Delivered<ExitOf<W, Option<Given, 'route'>, FirstPacket<W, Option<Given, 'input'>>>>
  >;
  /** Taken after a failure has been compensated. Without it, the invocation stays where it failed. */
  readonly onError?: Moves<
    W,
    Option<Given, 'onError'>,
    'move',
    Delivered<Entry<[InvocationError], 'an InvocationError'>>
  >;
}

/** One invocation or a list. It takes the shape that was given, since the compiler points inside no union. */
export type Invocations<W, Given> = [Given] extends [List]
  ? { readonly [I in keyof Given]: InvokeOptions<W, Given[I]> }
  : [Given] extends [Literal]
    ? InvokeOptions<W, Given>
    : InvokeOptions<W, Given> | List<InvokeOptions<W, Given extends List<infer Item> ? Item : never>>;

/** An `input` that returns `undefined` leaves the context as the packet, as a stage would. */
type FirstPacket<W, Input> = [Input] extends [undefined]
  ? Entry<[DeclaredContext<W>], "the workflow's context">
  : Entry<AsStage<Returned<FunctionOf<Member<W, Input>>>, [DeclaredContext<W>]>, `what ${Quoted<Input>} returns`>;

type InputFault<W, Name> =
  Name extends KeyOf<W>
    ? SignatureFault<FunctionOf<Member<W, Name>>, DeclaredContext<W>, `input ${Quoted<Name>}`>
    : HiddenFault<W, Name, 'input'>;

type SignatureFault<F, Context, Who extends string> = Or<
  ContextFault<F, Context, Who>,
  Or<
    StepFault<F, unknown, Who>,
    MayReturn<F, Wait<unknown>> extends true
      ? Mistake<`${Who} must return a packet, not wait()`>
      : MayReturn<F, Replacement<unknown>> extends true
        ? Mistake<`${Who} must return a packet, not replace()`>
        : never
  >
>;
