import { Event, Machine, Stage, State, Workflow, type Step } from 'stemflow';
import { Think, UseTool } from './components';
import type { Task } from './task';

const MOST_ROUNDS = 4;

/**
 * The loop of agent.yaml, with the same two stages, as a machine: a person allows each tool call. The wait for that is a
 * state, so it holds no worker and may outlast the process. No model call or tool call that has finished is repeated.
 */
@Machine({ id: 'supervised-agent', initial: 'thinking' })
export class SupervisedAgent extends Workflow<Task> {
  @State({ invoke: { route: ['think'], onDone: { to: 'deciding', action: 'keep' } } })
  thinking!: State;

  @State({
    always: [
      { to: 'answered', if: 'hasAnswer' },
      { to: 'asking', if: 'hasRoundsLeft' },
      { to: 'answered', action: 'giveUp' },
    ],
  })
  deciding!: State;

  @State({ timer: { delay: '7d', to: 'answered', action: 'giveUp' } })
  asking!: State;

  @State({ invoke: { route: ['useTool'], onDone: { to: 'thinking', action: 'keep' } } })
  acting!: State;

  @State({ type: 'final' }) answered!: State;

  @Event({ from: 'asking', to: 'acting' }) approve!: Event;
  @Event({ from: 'asking', to: 'thinking', action: 'noteRefusal' }) refuse!: Event;

  @Stage({ timeout: '30s', retry: 3 }) think!: Think;
  @Stage() useTool!: UseTool;

  keep(_task: Task, { payload: { rounds, call, answer } }: Step<Task>): Partial<Task> {
    return { rounds, call, answer };
  }

  hasAnswer({ answer }: Task): boolean {
    return answer !== undefined;
  }

  hasRoundsLeft({ rounds }: Task): boolean {
    return rounds.length < MOST_ROUNDS;
  }

  /** The model hears of a refusal as it would of a tool's output, so that it can try another way. */
  noteRefusal({ rounds, call }: Task): Partial<Task> {
    return { rounds: call ? [...rounds, { ...call, output: 'refused' }] : rounds, call: undefined };
  }

  giveUp({ rounds }: Task): Partial<Task> {
    return { answer: `I gave up after round ${rounds.length}.` };
  }
}
