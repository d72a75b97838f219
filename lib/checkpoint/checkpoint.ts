import type { Answer } from '../execution/answer';
import type { ParentLink } from '../execution/child';
import type { BreakpointHit, ErrorEntry, HistoryEntry, TraceEntry } from '../execution/entries';
import type { Halt } from '../execution/halt';
import type { Invocation } from '../execution/invocation';
import type { Timer } from '../execution/timer';
import type { InstanceTree } from './instance-tree';

/** The newest format. Every older one must still open. */
export const FORMAT = 2;

/** The fields that format 2 adds. A checkpoint that has none of them is written as format 1, which older releases read. */
export const FORMAT_2_FIELDS = ['halt', 'invocations', 'answers', 'parent', 'deferred'] as const;

/** Says that the JSON value at `path` stands for something that JSON has no word for. */
export interface TypeNote {
  readonly path: readonly (string | number)[];
  /**
   * `undefined`, `number`, `bigint`, `Date`, `Map`, `Set`, `class`, or the name of a class of bytes, such as `Buffer`.
   * Bytes are stored as padded base64, in the machine's byte order.
   */
  readonly type: string;
  /** For `class`: the name under which the engine has it. */
  readonly name?: string;
}

/** A payload as JSON, with notes in the manner of a checkpoint. */
export interface StoredPayload {
  readonly payload?: unknown;
  readonly types?: readonly TypeNote[];
  /** Apart from `types`, since a release that does not know a note refuses the payload. */
  readonly instances?: InstanceTree;
}

/** A deferred event in a checkpoint. Its payload has notes of its own, as that of a queued event has. */
export interface CheckpointEvent extends StoredPayload {
  readonly event: string;
  readonly key: string;
  readonly at: number;
  /** Whether it is to be offered now. For a runner that looks for work; `restore` works it out from the states. */
  readonly due?: true;
}

/** An invocation in a checkpoint. Its packets are not there: from a checkpoint it starts afresh. */
export interface CheckpointInvocation extends Invocation {
  /** The context that it started from, if the execution's has changed since. */
  readonly context?: unknown;
  /** Its first packet, if that is not that context. */
  readonly input?: unknown;
}

/** All of an execution, as JSON. Store it as it is, and give it to `engine.restore`. */
export interface Checkpoint {
  readonly format: number;
  /** The hash tells which definition saved it. `restore` does not compare it. */
  readonly workflow: { readonly id: string; readonly version: number; readonly hash: string };
  readonly tenantId: string;
  readonly executionId: string;
  /** The active leaves. Empty in a flow. */
  readonly activeStates: readonly string[];
  /** For queries. `restore` works it out from the states. */
  readonly done: boolean;
  readonly context: unknown;
  readonly meta: unknown;
  /** The `info` of the last `wait`. Absent when nothing waits. */
  readonly waiting?: unknown;
  /** The last packet that came out of a flow. */
  readonly lastResult?: unknown;
  /** Format 2. Why the execution takes no more events. */
  readonly halt?: Halt;
  /** Format 2. In a child: who started it. */
  readonly parent?: ParentLink;
  /** Format 2. The invocations of the active states. */
  readonly invocations?: readonly CheckpointInvocation[];
  /** Format 2. With `dropSkipped`: which step has set which field, oldest first. */
  readonly answers?: readonly Answer[];
  /** Format 2. The deferred events, oldest first. */
  readonly deferred?: readonly CheckpointEvent[];
  /**
   * Composer memos by `state/composer`, or in a flow by composer. An included flow adds its name before the composer's,
   * and the second use of a name ends in `#2`.
   */
  readonly memos: Readonly<Record<string, unknown>>;
  /** The running timers, earliest first. */
  readonly timers: readonly Timer[];
  /** By history state: the states that it remembers. */
  readonly historyStates: Readonly<Record<string, readonly string[]>>;
  /** The steps that a wizard's `back` returns along, without the current one. */
  readonly path: readonly string[];
  /** One entry for each transition. */
  readonly history: readonly HistoryEntry[];
  /** One entry for each event. `from` and `to` are `null` in a flow. */
  readonly trace: readonly TraceEntry[];
  /** One entry for each failed event. */
  readonly errors: readonly ErrorEntry[];
  /** By event: why it last failed. */
  readonly blockedReasons: Readonly<Record<string, string>>;
  readonly breakpointHits: readonly BreakpointHit[];
  /** Kept apart from the values, so that those stay plain. Inner values come before those that hold them. */
  readonly types: readonly TypeNote[];
}
