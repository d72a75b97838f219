import type { Duration } from '../../values/duration';
import type { FunctionOf, Member, Returned } from './code';
import type { ContextFault, HiddenFault, HookName, StepFault } from './handlers';
import type { Mismatch, Mistake, Option, Or, Quoted, Unless } from './mistake';
import type { DeclaredContext, KeyOf } from './names';

/** When a timer fires. It takes one of `delay`, `at` and `cron`. */
export interface Timing<W, Given> {
  /** Counted from entering the state. */
  readonly delay?: Duration;
  /**
   * The method that gives a `Date` or milliseconds since 1970 on entering, or `undefined` for never.
   *
   * @example
   * ```ts
   * @State({ timer: { at: 'trialEnds', to: 'active' } }) trial!: State;
   * trialEnds(account: Account) { return account.trialEndsAt; }
   * ```
   */
  readonly at?: Unless<W, Or<Clash<Given, 'at', 'delay'>, AtFault<W, Option<Given, 'at'>>>, HookName<W>>;
  /**
   * A schedule. The timer fires at each match while the state is active.
   *
   * @example
   * ```ts
   * @State({ timer: { cron: '0 2 * * *', timeZone: 'Europe/Berlin', to: 'running' } }) idle!: State;
   * ```
   */
  readonly cron?: Or<Clash<Given, 'cron', 'delay' | 'at'>, string>;
  /** For `cron`. Default: UTC. */
  readonly timeZone?: [Option<Given, 'cron'>] extends [undefined] ? Mistake<"'timeZone' goes with 'cron'"> : string;
}

/** A timer that has neither `at` nor `cron` needs `delay`. */
export type NeedsDelay<Given> = [Option<Given, 'at' | 'cron'>] extends [undefined]
  ? { readonly delay: Duration }
  : unknown;

type Clash<Given, One extends string, Other extends string> = Other extends unknown
  ? Given extends Record<One | Other, Duration | string>
    ? Mistake<`a timer takes ${Quoted<Other>} or ${Quoted<One>}, not both`>
    : never
  : never;

type AtFault<W, Name> =
  Name extends KeyOf<W>
    ? [FunctionOf<Member<W, Name>>] extends [never]
      ? never
      : MethodFault<FunctionOf<Member<W, Name>>, DeclaredContext<W>, `method ${Quoted<Name>}`>
    : HiddenFault<W, Name, 'method'>;

type MethodFault<F, Context, Who extends string> = Or<
  TimeFault<Returned<F>, Who>,
  Or<ContextFault<F, Context, Who>, StepFault<F, unknown, Who>>
>;

type Time = Date | number | undefined;

type TimeFault<Given, Who extends string> = unknown extends Given
  ? never
  : [Given] extends [Time]
    ? never
    : Mismatch<`${Who} must return a Date, milliseconds or undefined`, Given, Time>;
