import type { Breakpoint, Profile, StateType } from '../definition/spec';
import type { Component } from './component';

export interface GuardIr {
  readonly name: string;
  /** `true` for `if`, `false` for `unless`. */
  readonly expects: boolean;
  /** Only with `dropSkipped`: the step whose `skipIf` this is. */
  readonly skips?: string;
}

export interface TransitionIr {
  /** Empty: any state. */
  readonly from: readonly string[];
  /** Empty: stay. */
  readonly to: readonly string[];
  /** A wizard's `back`, whose target is the step that the user came from. */
  readonly back: boolean;
  readonly guards: readonly GuardIr[];
  readonly before: readonly string[];
  readonly action: readonly string[];
  readonly after: readonly string[];
  readonly reenter: boolean;
}

export interface EventIr {
  readonly name: string;
  readonly payload: string | null;
  readonly secret?: readonly string[];
  readonly guards: readonly GuardIr[];
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly transitions: readonly TransitionIr[];
}

export interface TimerIr {
  /** In milliseconds. 0 with `at` or `cron`. */
  readonly delay: number;
  readonly at?: string;
  readonly cron?: string;
  /** There whenever `cron` is. */
  readonly timeZone?: string;
  readonly transition: TransitionIr;
}

export interface InvokeIr {
  readonly route: readonly Component[];
  readonly input: string | null;
  readonly onDone: readonly TransitionIr[];
  readonly onError: readonly TransitionIr[];
}

export interface StateIr {
  readonly name: string;
  readonly parent: string | null;
  readonly initial: string | null;
  readonly type: StateType | null;
  readonly exit: readonly string[];
  readonly beforeEntry: readonly string[];
  readonly afterExit: readonly string[];
  readonly entry: readonly string[];
  readonly always: readonly TransitionIr[];
  readonly onDone: readonly TransitionIr[];
  readonly timers: readonly TimerIr[];
  /** Absent when the state invokes nothing. */
  readonly invoke?: readonly InvokeIr[];
  /** Absent when the state defers nothing. */
  readonly defer?: readonly string[];
  readonly action: readonly string[];
  /** The events that run the state's route and action. `null`: each that has a transition from an active state. */
  readonly triggers: readonly string[] | null;
  /** Whether they also run on entering. */
  readonly worksOnEnter: boolean;
  readonly payload: string | null;
  readonly secret?: readonly string[];
  readonly ui: unknown;
  readonly modifiable: boolean | null;
}

/** A compiled workflow: all that the engine and the diagrams know of it. Plain data, with no functions. */
export interface Ir {
  readonly id: string;
  readonly profile: Profile;
  readonly version: number;
  /** The ways to start; the first whose guards pass is taken. */
  readonly initial: readonly TransitionIr[];
  readonly states: readonly StateIr[];
  readonly events: readonly EventIr[];
  /** A flow's route. The routes of states are branches of `step`. */
  readonly route: readonly Component[];
  /** What the engine does with an event, in order. */
  readonly step: readonly Component[];
  readonly breakpoints: readonly Breakpoint[];
  readonly subscriptions: readonly string[];
  readonly migrations: Readonly<Record<string, string>>;
  /** Only for a wizard with `dropSkipped`: its steps in order. */
  readonly dropSkipped?: { readonly steps: readonly string[] };
}
