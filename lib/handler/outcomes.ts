import { requireFields } from '../errors/check-arguments';

/** What `fail` gives. */
export class Failure {
  declare private readonly brand: 'Failure';
  constructor(readonly reason: unknown) {}
}

/** What `wait` gives. */
export class Wait<Patch = never> {
  declare private readonly brand: 'Wait';
  constructor(
    readonly info: unknown,
    readonly patch: Patch | undefined,
  ) {}
}

/** What `replace` gives. */
export class Replacement<Context = object> {
  declare private readonly brand: 'Replacement';
  constructor(readonly context: Context) {}
}

/**
 * Return this from a handler to fail the event, or the packet, without throwing. `reason` becomes `error.reason`.
 *
 * @example
 * charge(cart: Cart) { return cart.total > 0 ? { charged: true } : fail('the cart is empty'); }
 */
export function fail(reason: unknown): Failure {
  return new Failure(reason);
}

/**
 * Return this from a state's `action`, its `route` or an `entry` hook to say that the execution waits for something.
 * `info` becomes `runtime.waiting`, and `patch` is merged into the context, unless it is a `replace(...)`. In a route,
 * the memos that are kept may include later packets that were already under way.
 *
 * @example
 * sendCode() { return wait({ for: 'email' }, { codeSent: true }); }
 */
export function wait<const Patch extends object = never>(info: unknown, patch?: Patch): Wait<NoInfer<Patch>> {
  return new Wait(info, patch);
}

/**
 * Return this from a hook, or a stage of a state's `route`, to set the whole context. It is the way to remove a key.
 * The context keeps its class. A guard, an invoked route and a flow's call must not return it.
 *
 * @example
 * dropCoupon({ coupon, ...rest }: Cart) { return replace(rest); }
 */
export function replace<const Context extends object>(context: Context): Replacement<Context> {
  requireFields('context', context);
  return new Replacement(context);
}
