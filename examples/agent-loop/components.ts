import { fail, type Failure, type Step } from 'stemflow';
import { inject, injectable, type DependencyContainer } from 'tsyringe';
import type { Model, Task } from './task';
import { Toolbox } from './toolbox';

export const MODEL = 'model';

@injectable()
export class Think {
  constructor(@inject(MODEL) private readonly model: Model) {}

  async call(task: Task, { signal }: Step): Promise<Task> {
    return { ...task, ...(await this.model.reply(task, signal)) };
  }
}

@injectable()
export class UseTool {
  constructor(private readonly toolbox: Toolbox) {}

  call({ call, ...task }: Task): Task | Failure {
    if (call === undefined) return fail('the model has not asked for a tool');
    return { ...task, rounds: [...task.rounds, { ...call, output: this.toolbox.run(call) }] };
  }
}

function hasRoundsLeft(task: Task, { opts: { rounds } }: Step): boolean {
  // `loadSpec` checks a spec's own keys, but what is in `opts` is the component's to check.
  if (!Number.isInteger(rounds)) throw new Error('opts.rounds must be a whole number');
  return task.rounds.length < (rounds as number);
}

/** Gives each name in agent.yaml its code: a class with `call`, which each agent gets its own of, or a function. */
export function registerComponents(container: DependencyContainer): DependencyContainer {
  return container
    .register('think', { useClass: Think })
    .register('use_tool', { useClass: UseTool })
    .registerInstance('has_answer', (task: Task) => task.answer !== undefined)
    .registerInstance('has_rounds_left', hasRoundsLeft)
    .registerInstance('give_up', (task: Task): Task => ({
      ...task,
      answer: `I gave up after round ${task.rounds.length}.`,
    }));
}
