import type { CallId } from '../../handler/call-id';
import type { LinkedRoute } from '../../pipeline/link-route';
import { StageNode } from '../../pipeline/primitives/stage';
import type { ComposerState } from '../../pipeline/route-node';
import type { ErrorRecord } from '../records/log-entry';

// The stored form of a place in a route. Values are kept apart from it, in numbered batches, so that it stays as small as
// the number of packets that are being worked on.

/** The ends of children, which their last commits add. */
export const ENDED_BATCH = -2;
/** The checkpoint of the event that started the invocation. */
export const ORIGIN_BATCH = -1;
/** The calls that would have to be compensated, in the order in which they began. */
export const BEGUN_BATCH = 0;
export const INPUT_BATCH = 1;
export const END_OF_BATCH = 2 ** 31 - 1;

export type ValueRef = readonly [batch: number, place: number];

/** A packet at a component, or the packets of a fan-out that have yet to set out. */
export interface StoredToken {
  /** An index into `components`. `null`: it has come out of the route. */
  readonly at: number | null;
  /** Absent for a flush, which has no packet. */
  readonly packet?: ValueRef;
  /** How many packets follow each other in the batch. */
  readonly count: number;
  readonly origin: string;
  readonly serial: number;
  readonly jumps: number;
  /** The packet as it was before each open plug, outermost first. */
  readonly plugs: readonly ValueRef[];
  readonly tries?: StoredTries;
  /** Its call's place in the batch of begun calls. */
  readonly begun?: number;
  /** The child that it waits for. */
  readonly child?: StoredChild;
  /** How many children have failed for it. */
  readonly restarts?: number;
}

export interface StoredChild {
  readonly workflow: string;
  readonly executionId: string;
  /** In the batch of ends. If the child has a compensation, also in the batch of begun calls. */
  readonly place: number;
}

export interface StoredTries {
  /** What `step.key` is made of. It is kept so that the key outlasts a change of the stage's name. */
  readonly call?: CallId;
  readonly begun: number;
  readonly failed: number;
  readonly retryAt?: number;
  /** Why the last try failed. */
  readonly error?: ErrorRecord;
}

export interface StoredComposer extends Pick<ComposerState, 'jumps' | 'given' | 'needsFlush' | 'wasFlushed'> {
  readonly at: number;
  /** Absent while it has its initial memo. */
  readonly memo?: ValueRef;
  /** The batch of the packets that it has taken since that memo, for which it has given nothing out. */
  readonly taken?: number;
  readonly plugs: readonly ValueRef[];
}

export interface Position {
  /** The names of the components that the rest refers to. Only here, so that a migration can rename them. */
  readonly components: readonly string[];
  readonly tokens: readonly StoredToken[];
  readonly composers: readonly StoredComposer[];
  readonly nextBatch: number;
  readonly nextBegun: number;
  readonly toCompensate: number;
  /** When the invocation was started. Absent once an older release has worked on it. */
  readonly startedAt?: number;
  /** Once the route has failed: its `InvocationError`, as a stored value, and how many tries that stage had. */
  readonly failure?: {
    readonly text: string;
    readonly error: ErrorRecord;
    readonly component: string;
    readonly attempts: number;
  };
  /** The route is over, and its children have been cancelled or sent their `cancelWith`. */
  readonly childrenTold?: true;
  readonly hasCompensated?: true;
  /** The failed tries at what comes after the route: the next compensation, or handing over the outcome. */
  readonly setback?: { readonly failures: number; readonly error: ErrorRecord; readonly component?: string };
  /** An operator has given up on the next compensation. */
  readonly skipsCompensation?: true;
}

/** A call of a stage, as its row in the batch of begun calls holds it. The values are stored ones. */
export interface StoredCall {
  readonly at: number;
  readonly call: CallId;
  readonly packet: string;
  readonly result?: string;
}

/** The first try of a first stage is counted here, which saves its worker a commit. */
export function firstPosition({ start }: LinkedRoute, startedAt: number): Position {
  const token = { packet: [INPUT_BATCH, 0], count: 1, origin: '', serial: 0, jumps: 0, plugs: [] } as const;
  const tries = start instanceof StageNode ? { begun: 1, failed: 0 } : undefined;
  return {
    components: start === undefined ? [] : [start.name],
    tokens: [{ at: start === undefined ? null : 0, ...token, tries }],
    composers: [],
    nextBatch: INPUT_BATCH + 1,
    nextBegun: 0,
    toCompensate: 0,
    startedAt,
  };
}

/** Where an operator's `retry` goes on from: the same place, with fresh tries. */
export function withFreshTries(position: Position, keepsFailure: boolean): Position {
  const tokens = position.tokens.map((token) => ({
    ...token,
    tries: token.tries && { call: token.tries.call, begun: 0, failed: 0 },
  }));
  return { ...position, tokens, setback: undefined, failure: keepsFailure ? position.failure : undefined };
}
