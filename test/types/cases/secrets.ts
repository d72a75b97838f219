import { Engine, Event, State, Stepwise, Wizard, Workflow, type Step } from 'stemflow';

class Card { holder!: string; cvv!: string; }
class Account { email!: string; password!: string; }
class Wallet { cards!: Card[]; main?: Card; }
interface Answers { email?: string; hash?: string; cards?: { holder: string }[]; main?: { holder: string } }
const NAMES: string[] = ['password'];

@Stepwise({ id: 'signup', dropSkipped: true })
export class Signup extends Wizard<Answers, { password: string }> {
  @State({ payload: Account, secret: ['password'], action: 'keepHash' }) account!: State;
  @State({ payload: Account, secret: 'password' }) one!: State;
  @State({ payload: Account, secret: NAMES }) computed!: State;
  @State({ payload: Wallet, secret: ['cards.cvv', 'main.cvv'] }) wallet!: State;
  @State({ secret: ['anything'] }) classless!: State;
  @Event({ payload: Account, secret: ['password'] }) amend!: Event<Account>;
  @Event({ secret: ['pin'] }) unlock!: Event<{ pin: string }>;

  @State({ payload: Account }) a!: State; // error at payload: the payload class has 'password', which is not a field of the context
  @State({ payload: Account, secret: ['password', 'emial'] }) b!: State; // error at secret: the payload has no field 'emial'
  @State({ payload: Wallet, secret: ['cards.cvc'] }) c!: State; // error at secret: the payload has no field 'cards.cvc'
  @Event({ payload: Account }) d!: Event<Account>; // error at payload: the payload class has 'password', which is not a field of the context

  keepHash(_: Answers, { payload }: Step<Account>) { return { hash: String(payload.password.length) }; }
}

@Stepwise({ id: 'b', dropSkipped: 'yes' }) // error at dropSkipped: 'string' is not assignable to type 'boolean
export class BadFlag extends Wizard {}

export class Session extends Workflow {
  @Event({ payload: Account, secret: ['password'] }) logIn!: Event<Account>;
  @Event({ secret: ['pin'] }) unlock!: Event<{ pin: string } | undefined>;
  @Event({ payload: Account, secret: ['pasword'] }) a!: Event<Account>; // error at secret: the payload has no field 'pasword'
  @Event({ secret: 'pim' }) b!: Event<{ pin: string }>; // error at secret: the payload has no field 'pim'
  @Event({ secret: ['pin'] }) c!: Event; // error at secret: the payload has no field 'pin'
}

export async function calls(engine: Engine) {
  const { runtime } = await engine.init(Signup);
  await engine.handleEvent(runtime, 'next', { email: 'a@example.com', password: 'long enough' });
  await engine.handleEvent(runtime, 'next', { pasword: '' }); // error at pasword: 'pasword' does not exist
  return runtime.context.password; // error at password: Property 'password' does not exist
}
