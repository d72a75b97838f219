import type { Profile } from '../../definition/spec';
import type { CurrentState, EventOf } from '../../dsl/types/names';
import type { Widening } from '../../dsl/types/widening';
import type { Workflow } from '../../dsl/workflow';
import type { BreakpointHit, ErrorEntry, TraceEntry } from '../../execution/entries';
import type { Configuration, Reaction } from '../../statechart/chart';
import { cloneData } from '../../values/clone-data';
import type { Details } from './details';
import type { Snapshot } from './snapshot';

/** What a user interface needs of an execution, as JSON. It leaves out the context, which may hold secrets. */
export interface Projection<W extends Workflow = Workflow> {
  readonly '~workflow'?: Widening<W>;
  readonly executionId: string;
  readonly profile: Profile;
  readonly currentState: CurrentState<W>;
  /** The events that do something in the active states. No guard is asked: see `allowedEvents`. */
  readonly availableEvents: readonly EventOf<W>[];
  /** The workflow's topics, filled in for this execution. */
  readonly subscriptions: readonly string[];
  /** The `ui` of the current state or of its nearest ancestor that has one, else `null`. */
  readonly ui: unknown;
  /** False when any active leaf, by its own flag or its nearest ancestor's, says so. */
  readonly modifiable: boolean;
  readonly done: boolean;
  readonly blockedReasons: Readonly<Record<string, string>>;
  readonly breakpointHits: readonly BreakpointHit[];
  readonly errors: readonly ErrorEntry[];
  readonly trace: readonly TraceEntry[];
}

export function project(snapshot: Snapshot): Projection {
  const { configuration, details, executionId, tenantId, done } = snapshot;
  const { ir } = configuration.chart;
  const fill = (placeholder: string): string => (placeholder === '{tenantId}' ? tenantId : executionId);
  return cloneData({
    executionId,
    profile: ir.profile,
    currentState: snapshot.currentState,
    availableEvents: availableEvents(configuration, details),
    blockedReasons: details.blockedReasons,
    breakpointHits: details.breakpointHits,
    subscriptions: ir.subscriptions.map((topic) => topic.replace(/\{(?:executionId|tenantId)\}/g, fill)),
    ui: configuration.leaves[0]?.ancestry.find((state) => state.ir.ui !== null)?.ir.ui ?? null,
    modifiable: configuration.leaves.every(
      (leaf) => leaf.ancestry.find((state) => state.ir.modifiable !== null)?.ir.modifiable ?? !done,
    ),
    done,
    errors: snapshot.errors,
    trace: snapshot.trace,
  });
}

export function availableEvents(configuration: Configuration, details: Details): string[] {
  return configuration
    .possibleReactions()
    .filter((reaction) => isAvailable(reaction, details))
    .map(({ trigger }) => trigger.name);
}

export function isAvailable(reaction: Reaction, { path, halt, invocations }: Details): boolean {
  // A durable flow runs its route once, and not for events too.
  const takesEvents = halt === undefined && (invocations.length === 0 || invocations[0]?.state !== null);
  return reaction.isPossible && takesEvents && !(reaction.needsPath && path.length === 0);
}
