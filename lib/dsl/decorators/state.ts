import type { StateType } from '../../definition/spec';
import type { OneOrMany } from '../../values/one-or-many';
import type { PayloadClass } from '../reader/bindings';
import { recordMember } from '../reader/metadata';
import type { Member } from '../types/code';
import type { Guards, Hooks } from '../types/handlers';
import type { Invocations } from '../types/invoke';
import type { Marker } from '../types/markers';
import type { Checked, Option, Or, Unless } from '../types/mistake';
import type { DeclaredContext, EventName, StateName } from '../types/names';
import type { Moves } from '../types/options';
import type { FormFault, StepSchemaFault } from '../types/patch';
import type { Built, PayloadLabel, SentOrBuilt } from '../types/payload-option';
import type { MarkerFault, OnMember } from '../types/placement';
import type { Entry, Merged, RouteOf } from '../types/route';
import type { Schema } from '../types/schema';
import type { SecretName, Secrets, WithoutSecrets } from '../types/secrets';

/** The type of a property that declares a state. */
export type State = Marker<'state'>;

/** The options of `@State`. */
export interface StateOptions<W, Given> {
  readonly parent?: StateName<W>;
  /** The descendant to start in. For a history state, the default. */
  readonly initial?: StateName<W>;
  readonly type?: StateType;
  readonly exit?: Hooks<W, Option<Given, 'exit'>>;
  readonly beforeEntry?: Hooks<W, Option<Given, 'beforeEntry'>>;
  readonly afterExit?: Hooks<W, Option<Given, 'afterExit'>>;
  readonly entry?: Hooks<W, Option<Given, 'entry'>>;
  /** Taken without an event, as soon as its guards pass. */
  readonly always?: Moves<W, Option<Given, 'always'>, 'move'>;
  /** Taken when the state's children have finished. */
  readonly onDone?: Moves<W, Option<Given, 'onDone'>, 'move'>;
  /**
   * Taken after a `delay`, `at` a date, or at each match of `cron`. A delay counts from the start of the event that
   * entered the state. `cron` is read by croner, so a leading field of seconds, `L`, `MON#2` and `@daily` work too.
   */
  readonly timer?: Moves<W, Option<Given, 'timer'>, 'timer'>;
  /** Routes that start once the state has been entered, and are cancelled when it is left. */
  readonly invoke?: Invocations<W, Option<Given, 'invoke'>>;
  /**
   * Events to keep for a later state, where they would be refused as `not_allowed`. `can` says no to such an event. It
   * keeps its `step.key` when it is offered again.
   */
  readonly defer?: OneOrMany<EventName<W>>;
  /** Runs after `route` and before a transition is chosen. */
  readonly action?: Hooks<W, Option<Given, 'action'>, StepPayload<Given>>;
  /** A pipeline that gets the context, and whose one result is merged into it. */
  readonly route?: RouteOf<
    W,
    Option<Given, 'route'>,
    Entry<[DeclaredContext<W>], "the workflow's context">,
    Merged<DeclaredContext<W>>
  >;
  /** When `route` and `action` run. Default: `next` in a wizard, and in a machine each event that has a transition. */
  readonly triggers?: OneOrMany<EventName<W> | 'enter'>;
  /** Plain data for the projection. */
  readonly ui?: unknown;
  /** A flag for the projection, which children inherit. Default: true until the execution is done. */
  readonly modifiable?: boolean;
  /** Wizards: the place in the order of steps. */
  readonly stepNumber?: number;
  /**
   * Wizards: the class or schema of this step's input. With a schema, `back` checks each field by its own schema and
   * drops unknown ones. Keys that arktype lets through undeclared are not merged.
   */
  readonly payload?: Unless<W, InputFault<W, Option<Given, 'payload'>, Given>, PayloadClass | Schema>;
  /** Wizards: fields of the input that handlers get, and that are never merged, logged or shown: `['password']`. */
  readonly secret?: Secrets<W, Given, SentOrBuilt<Option<Given, 'payload'>, unknown>>;
  /**
   * Wizards: `next` passes over the step when any of these says true. If all steps are skipped, the wizard starts at
   * the last.
   */
  readonly skipIf?: Guards<W, Option<Given, 'skipIf'>>;
}

/** Only `next` is sure to carry the step's own class, and `triggers` may name other events. */
type StepPayload<Given> = 'triggers' extends keyof Given ? unknown : InputOfStep<Given>;

type InputOfStep<Given> = Built<Option<Given, 'payload'>, unknown>;

type InputFault<W, Type, Given> = Or<
  FormFault<WithoutSecrets<Built<Type, never>, SecretName<Given>>, DeclaredContext<W>, PayloadLabel<Type>>,
  Type extends PayloadClass
    ? never
    : [Type, Member<W, 'next'>] extends [Schema<infer Input>, Marker<'event', infer Carried>]
      ? StepSchemaFault<Input, Carried, SecretName<Given>>
      : never
>;

/**
 * Declares a state, or a wizard's step. Its name is unique in the whole workflow. A top-level final state runs its
 * `exit` hooks last of all, and stays the current state.
 *
 * @example
 * ```ts
 * @State({ entry: 'remind', timer: { delay: '30m', to: 'cancelled' } }) unpaid!: State;
 * ```
 */
export function State<W, K extends PropertyKey, const Given>(
  options?: Checked<Given, StateOptions<W, Given>>,
  ...none: []
): OnMember<W, K, MarkerFault<W, K, 'state', 'State'>> {
  return recordMember('state', options, ...none);
}
