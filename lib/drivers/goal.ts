import { isThenable } from '../async/maybe-promise';
import type { Runtime } from '../core';
import type { StateOf } from '../dsl/types/names';
import type { Workflow } from '../dsl/workflow';
import { WorkflowError } from '../errors/workflow-error';
import type { Chart } from '../statechart/chart';
import type { StateNode } from '../statechart/state-node';
import { describeValue, quote } from '../values/describe-value';
import { suggest } from '../values/suggest';

/** Declared as a method, whose parameter is compared both ways, so that `Actor<Order>` is a plain `Actor` too. */
type Condition<W extends Workflow> = { holds(runtime: Runtime<W>): boolean }['holds'];

/** A state, or a condition on the runtime. */
export type GoalArgument<W extends Workflow> = StateOf<W> | Condition<W>;

/** What a `waitFor` waits for, on an actor or on a durable execution. */
export class Goal {
  /** For messages. */
  readonly label: string;
  /** Absent for a condition. */
  readonly state: StateNode | undefined;
  private readonly holds: (runtime: Runtime) => unknown;

  constructor(goal: unknown, { states }: Chart) {
    const state = typeof goal === 'string' ? states.get(goal) : undefined;
    if (typeof goal === 'function') {
      this.holds = (runtime) => answerNow((goal as (runtime: Runtime) => unknown)(runtime));
    } else if (state?.isHistory === false) {
      this.holds = (runtime) => runtime.matches(state.name);
    } else {
      const hint = typeof goal === 'string' ? suggest(goal, states.keys()) : '';
      const message = `waitFor takes a state or a function, and ${describeValue(goal)} is neither.${hint}`;
      throw new WorkflowError('unknown_state', message);
    }
    this.state = state;
    this.label = state === undefined ? 'the condition' : quote(state.name);
  }

  isReachedBy(runtime: Runtime): boolean {
    return Boolean(this.holds(runtime));
  }

  neverReached(): WorkflowError {
    return new WorkflowError('not_allowed', `The execution is done, and never reached ${this.label}.`);
  }
}

function answerNow(answer: unknown): unknown {
  if (!isThenable(answer)) return answer;
  answer.then(undefined, () => undefined);
  throw new WorkflowError(
    'invalid_argument',
    'The condition of waitFor must be synchronous, but it returned a promise.',
  );
}
