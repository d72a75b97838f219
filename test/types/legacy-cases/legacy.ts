import { Done, Event, Machine, Stage, State, Stepwise, Wizard, Workflow, type StepInput } from 'stemflow';
import { inject } from 'tsyringe';

class IsSmall { call(n: number) { return n < 10; } }

@Stepwise({ id: 'a' })
class Form extends Wizard<{ name?: string }> {
  constructor(@inject('currency') readonly currency: string) { super(); }
  @State() first!: State;
  @Event({ to: 'first' }) declare next: Event<StepInput<{ name?: string }>>;
  @Done() isSmall!: IsSmall;
}

export class Longer extends Form {
  @State({ modifiable: false }) declare first: State;
  @State({ parent: 'frist' }) declare second: State; // error at parent: Did you mean '"first"'?
}

class ByHand extends Workflow { open!: State; }
State()(ByHand.prototype, 'open' as never);
State<ByHand, 'open', unknown>()(ByHand.prototype, 'open');
Machine<ByHand>({ id: 'b', initial: 'open' })(ByHand);
Machine<ByHand>({ id: 'b', initial: 'open', inject: [IsSmall, 'currency'] })(ByHand);

export const OurState = () => <W extends Workflow, K extends keyof W & string>(target: W, key: K) => State<W, K, unknown>()(target, key as never);
export const OurStage = () => <W extends Workflow>(target: W, key: string) => Stage<W, string>()(target, key as never);
