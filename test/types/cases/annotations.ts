// Programs read the values that they annotate with our types, so those must not widen.
import { Engine, Flow, Machine, Runner, State, Stepwise, Wizard, Workflow, type Definition, type EventOf, type StateOf, type RunnerOptions, type Spec, type SpawnOptions, type WrittenSpec } from 'stemflow';

@Machine({ id: 'a', initial: 'a' })
class Counter extends Workflow<{ n: number }> { @State() a!: State; }

declare const engine: Engine, written: WrittenSpec;

export function start(options: SpawnOptions<Counter>) {
  if (options.checkpoint !== undefined) return engine.spawn(Counter, options);
  options.context.n satisfies number;
  return engine.init(Counter, options);
}

export function open(options: RunnerOptions) {
  options.workflows satisfies readonly Definition[];
  return Promise.all([Runner.open(options), Runner.open({ ...options, workflows: [written] })]);
}

export const specOf = (definition: Definition): Spec => (typeof definition === 'function' ? definition.spec() : definition);

export const OurMachine = (options: Parameters<typeof Machine>[0]) => Machine({ ...options, persona: 'ours' });
export const OurWizard = (options: Parameters<typeof Stepwise>[0]) => Stepwise({ ...options, persona: 'ours' });
export const OurFlow = (...given: Parameters<typeof Flow>) => Flow(...given);

@Stepwise({ id: 'b' })
class Form extends Wizard<{ name?: string }> { @State() first!: State; }

export const titles: Record<StateOf<Form>, string> = { first: 'Your name' };
export const buttons: Record<EventOf<Form>, string> = { next: 'Next', back: 'Back' };
