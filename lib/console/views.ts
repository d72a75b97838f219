// What the console's server sends and its page shows. All of it is JSON, and times are milliseconds since 1970.
// Every route takes its arguments in the query, since a path cannot hold a name such as `..`.

/** The body of every answer that is not 2xx. */
export interface ErrorView {
  readonly code: string;
  readonly message: string;
  readonly fields?: Readonly<Record<string, readonly string[]>>;
}

/** `GET api/session` */
export interface SessionView {
  readonly user: string;
  readonly tenants: readonly string[] | 'all';
  readonly canAct: boolean;
}

/** `GET api/workflow?workflow&tenant`, and a list of them for `GET api/workflows`. Without `tenant`: all that the user may see. */
export interface WorkflowView {
  readonly id: string;
  readonly profile: string;
  readonly version: number;
  readonly running: number;
  readonly parked: number;
  readonly finished: number;
  /** Each state with the number of executions in it, parents before their children. */
  readonly states: readonly (readonly [name: string, count: number])[];
  /** How many of those are parked, for each state that has any. */
  readonly parkedIn: readonly (readonly [name: string, count: number])[];
  /** The states that have executions, and that today's definition lacks. */
  readonly formerStates: readonly string[];
}

/** `GET api/diagram?workflow` */
export type DiagramView = { readonly svg: string } | { readonly whyNot: string };

/** Names an execution, in a view and in a query. */
export interface ExecutionName {
  readonly workflow: string;
  readonly tenant: string;
  readonly id: string;
}

export type Status = 'active' | 'retrying' | 'parked' | 'done' | 'failed' | 'cancelled';

/** An execution as the user saw it. An action sends this back, so that it lands on nothing else. */
export interface SeenExecution extends ExecutionName {
  /** A later execution of the same name has another. */
  readonly serial: number;
  /** The number of the last log entry. */
  readonly revision: number;
}

export interface ListItem extends SeenExecution {
  readonly status: Status;
  /** The active leaves. */
  readonly states: readonly string[];
  readonly queued: number;
  readonly updatedAt: number;
  /** Why it is parked, retrying or failed. */
  readonly error?: string;
}

/** `GET api/executions?workflow&tenant&id&state&status&after`. `id` is a prefix, and `status` is running, parked or finished. */
export interface ListView {
  readonly items: readonly ListItem[];
  readonly next?: string;
}

export interface StageView {
  readonly component: string;
  /** The `id` of the component in the diagram, if it has one. */
  readonly anchor?: string;
  readonly attempt: number;
  readonly error?: ErrorView;
  readonly retryAt?: number;
  readonly child?: ExecutionName;
}

export interface InvocationView {
  readonly id: string;
  readonly state: string | null;
  readonly status: 'waiting' | 'running' | 'compensating' | 'parked';
  /** The first 50. */
  readonly stages: readonly StageView[];
  /** How many packets stand at each component, those that wait for their turn included. */
  readonly packets: readonly { readonly component: string; readonly anchor?: string; readonly count: number }[];
  /** The last value of `step.progress`, unless it is large. */
  readonly progress?: unknown;
}

/** One box of an event's form. */
export interface FieldView {
  /** The keys that lead to it in the payload. An object that holds a secret has a box for each of its fields. */
  readonly path: readonly string[];
  readonly kind: 'text' | 'number' | 'boolean' | 'json';
  readonly isOptional: boolean;
  /** Whether all that is typed here is secret. */
  readonly isSecret: boolean;
  /** The secrets within a value of which the rest is logged. */
  readonly innerSecrets?: readonly string[];
  readonly choices?: readonly (string | number)[];
  readonly format?: 'date' | 'time' | 'date-time';
  /** A sketch of the JSON that it takes, such as `{ "city": …, "zip": … }`. */
  readonly shape?: string;
}

export interface EventView {
  readonly name: string;
  /** The fields of its payload class. Absent if it has none, and empty if it takes no payload. */
  readonly fields?: readonly FieldView[];
  /** It declares no payload, and has no guard or hook of its own. A state's hook could still read one. */
  readonly isBare?: true;
}

export interface TroubleView {
  /** `invocation`: its route, or the hooks of its outcome. */
  readonly kind: 'event' | 'timer' | 'invocation' | 'compensation';
  /** The event, the timer's state, or the component. */
  readonly name: string;
  readonly attempts: number;
  readonly error: ErrorView;
  /** `null`: it is parked. */
  readonly retryAt: number | null;
}

/** `GET api/execution?workflow&tenant&id`. `GET api/live` is an event stream of it: a message a change, and the event `gone` at a 404. */
export interface ExecutionView extends SeenExecution {
  readonly status: Status;
  readonly done: boolean;
  /** All active states, parents before their children. */
  readonly states: readonly string[];
  readonly leaves: readonly string[];
  readonly startedAt: number;
  readonly updatedAt: number;
  readonly runningSince?: number;
  /** When the next work that no worker has taken is due. That may be past. */
  readonly dueAt?: number;
  readonly awaitedVersion?: number;
  readonly trouble?: TroubleView;
  readonly failure?: ErrorView & { readonly component: string; readonly anchor?: string };
  readonly cancelReason?: string;
  /** Why today's definition cannot open it. The rest is then what the store knows. */
  readonly unreadable?: ErrorView;
  readonly timers: readonly { readonly state: string; readonly deadline: number; readonly cron?: string }[];
  readonly queued: number;
  /** The first 20 of the queue, and of the deferred events. */
  readonly queue: readonly { readonly event: string; readonly at: number; readonly isDeferred: boolean }[];
  readonly invocations: readonly InvocationView[];
  readonly parent?: ExecutionName;
  /** What can be sent now. */
  readonly events: readonly EventView[];
  readonly canRetry: boolean;
  readonly canDiscard: boolean;
  /** Whether a flow has given a result. */
  readonly hasResult: boolean;
}

// `GET api/children?workflow&tenant&id&after` is a `ListView` of its children, ended ones included.

export interface EntryView {
  readonly number: number;
  readonly at: number;
  readonly source: string;
  readonly event: string;
  readonly status: 'ok' | 'wait' | 'error';
  readonly deferred?: true;
  readonly from: readonly string[];
  readonly to: readonly string[];
  readonly component?: string;
  readonly attempt?: number;
  /** In milliseconds: the event's handlers, the try, or for an outcome the whole invocation. */
  readonly duration?: number;
  /** Who did it in the console. */
  readonly by?: string;
  readonly error?: ErrorView;
  readonly hasPayload: boolean;
}

/** `GET api/log?workflow&tenant&id&before`: the 50 entries before that number, or the last 50. Newest first. */
export interface LogView {
  readonly entries: readonly EntryView[];
}

/** One line of a tree. */
export interface ValueSummary {
  readonly type: 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null' | 'secret' | 'other';
  /** A scalar's text, cut to 200 characters, or the name of a class such as `Map`. */
  readonly text: string;
  /** How many members it has, or the whole length of a text that was cut. */
  readonly size?: number;
}

/**
 * `GET api/value?workflow&tenant&id&of&path&offset`: one level of a value. `of` is `context`, `result`, `packets` or a log
 * entry's number, and `path` a JSON list of keys. It has 100 members from `offset` on, or of a text 10,000 characters.
 */
export interface ValueView extends ValueSummary {
  readonly members?: readonly (readonly [key: string, value: ValueSummary])[];
  readonly next?: number;
}

export interface ParkedGroup {
  /** Names the group in `api/retry-group` and `api/parked-group`. */
  readonly key: string;
  /** That of its first execution. The others' may differ in ids and numbers. */
  readonly error: ErrorView;
  /** Where they are stuck: the workflow, and its event or component. */
  readonly places: readonly { readonly workflow: string; readonly name: string }[];
  readonly count: number;
  /** The first 10. `GET api/parked-group?key&after` is a `ListView` of all. */
  readonly items: readonly ListItem[];
}

/** `GET api/parked`: largest group first. */
export interface ParkedView {
  readonly total: number;
  readonly groups: readonly ParkedGroup[];
  /** How many parked executions are in none of the groups, since there are too many of either. */
  readonly ungrouped: number;
}

// Actions are POSTs with a JSON body, and the execution's name in the query.
// `api/retry` and `api/discard` take `{ revision?, parkedOnly? }`, and `api/cancel` takes `{ reason? }`. They answer `{}`.
// With `revision`, they answer 409 if the execution is now stuck at something else than it was then.
// With `parkedOnly`, they pass over an event or a timer that is between two tries.
// All four take `serial`, and answer 409 if a later execution has taken the name.

/** The body of `POST api/send`. A refused or failed event is a 422. */
export interface SendRequest {
  readonly event: string;
  readonly payload?: unknown;
  readonly idempotencyKey?: string;
  readonly serial?: number;
}

/** The answer of `POST api/send`. */
export interface SentView {
  readonly status: 'ok' | 'wait';
  readonly leaves: readonly string[];
}

/** The answer of `POST api/retry-group`, which takes `{ key, after? }` and retries a part of the group a call. */
export interface RetriedView {
  readonly retried: number;
  /** Those that were no longer parked with this error, or that cannot be retried. */
  readonly skipped: number;
  readonly next?: string;
}
