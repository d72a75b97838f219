import { Engine, Event, NoPayload, State, Stepwise, Wizard, Workflow, type Step, type StepInput } from 'stemflow';

class Account { email!: string; repeated!: string; }
class Age { age!: string; }
class Company { vatt?: string; }
class Helpful { vat!: string; isEu() { return this.vat !== ''; } get country() { return this.vat.slice(0, 2); } }
interface Answers { email?: string; repeated?: string; vat?: string; age?: number }

@Stepwise({ id: 'a', migrations: { 1: (saved) => saved } })
export class Signup extends Wizard<Answers> {
  @State({ payload: Account, action: 'check', skipIf: 'isKnown' }) account!: State;
  @State({ payload: NoPayload, triggers: ['next', 'back'] }) review!: State;
  @Event({ from: 'account', to: 'review', if: 'isKnown', action: 'check' }) override next!: Event<StepInput<Answers>>;

  @State({ payload: Age }) a!: State; // error at payload: the payload class gives 'age' a type that does not fit the context
  @State({ payload: NoPayload, action: 'check' }) b!: State; // error at action: hook 'check' does not accept the event's payload
  @State({ skipIf: 'check' }) c!: State; // error at skipIf: guard 'check' must return a boolean
  @State({ payload: Company }) d!: State; // error at payload: the payload class has 'vatt', which is not a field of the context
  @Event({ payload: Company }) e!: Event<Company>; // error at payload: the payload class has 'vatt', which is not a field of the context
  @Event({ payload: Age }) f!: Event<Age>; // error at payload: the payload class gives 'age' a type that does not fit the context
  @Event() g!: Event<{ vatt: string }>; // error at Event: the payload of 'g' has 'vatt', which is not a field of the context

  @Event() setVat!: Event<{ vat: string } | undefined>;
  @State({ payload: Helpful }) company!: State;
  @Event({ payload: Helpful }) amend!: Event<Helpful>;
  @Event({ payload: NoPayload }) cancel!: Event;

  isKnown({ email }: Answers) { return email !== undefined; }
  check(_: Answers, { payload }: Step<Account>) { return { email: payload.email }; }
}

export class Undeclared extends Wizard {
  @State({ payload: Company }) company!: State;
  @Event({ payload: Company }) amend!: Event<Company>;
}

export class OpenContext extends Wizard<Record<string, unknown>> {
  @State({ payload: Company }) company!: State;
}

export class MachineMergesNothing extends Workflow<Answers> {
  @Event() next!: Event;
  @Event() back!: Event;
  @Event({ payload: Company }) amend!: Event<Company>;
}

export async function calls(engine: Engine) {
  const { runtime } = await engine.init(Signup);
  await engine.handleEvent(runtime, 'next', { email: 'a@example.com' });
  await engine.handleEvent(runtime, 'back');
  await engine.handleEvent(runtime, 'next', { age: 'old' }); // error at age: 'string' is not assignable to type 'number'
}
