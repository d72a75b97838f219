import type { List, Literal } from './fits';
import type { HookName } from './handlers';
import type { Option } from './mistake';
import type { Moves } from './options';
import type { Unchecked } from './packets';
import type { Entry, RouteOf } from './route';

/** A route that runs while its state is active, beside the execution's events. */
export interface InvokeOptions<W, Given> {
  /** The names of the components, in order. */
  readonly route: RouteOf<W, Option<Given, 'route'>, Entry<Unchecked, 'the first packet'>, unknown>;
  /** The method that makes the first packet of the context. Default: the context itself. */
  readonly input?: HookName<W>;
  /** Taken with the packet that comes out as `step.payload`. */
  readonly onDone?: Moves<W, Option<Given, 'onDone'>, 'move'>;
  /** Taken after a failure has been compensated. Without it, the invocation stays where it failed. */
  readonly onError?: Moves<W, Option<Given, 'onError'>, 'move'>;
}

/** One invocation or a list. It takes the shape that was given, since the compiler points inside no union. */
export type Invocations<W, Given> = [Given] extends [List]
  ? { readonly [I in keyof Given]: InvokeOptions<W, Given[I]> }
  : [Given] extends [Literal]
    ? InvokeOptions<W, Given>
    : InvokeOptions<W, Given> | List<InvokeOptions<W, Given extends List<infer Item> ? Item : never>>;
