import { plainToInstance } from 'class-transformer';
import { IsEmail, IsInt, IsString, Min, validateSync } from 'class-validator';
import { createActor, createMachine } from 'xstate';
import { z } from 'zod';
import { Engine, Event, Machine, State, Workflow, type Step } from '../../dist';
import { xstateToggle } from './flat-machine';
import { race, rateRow, type Suite } from './measure';

class Payment {
  @IsString() card!: string;
  @IsInt() @Min(1) cents!: number;
  @IsEmail() email!: string;
}

const PaymentSchema = z.object({ card: z.string(), cents: z.int().min(1), email: z.email() });
const PAYMENT = { card: '4242', cents: 1, email: 'ada@example.com' };

type Till = { total: number };

@Machine({ id: 'shop', initial: 'open' })
class Shop extends Workflow<Till> {
  @State() open!: State;
  @State() closed!: State;

  @Event({ from: 'closed', to: 'open' }) reopen!: Event;
  @Event({ from: 'open', to: 'closed', if: 'isInDebt' }) close!: Event;
  @Event({ from: 'open', to: 'open', payload: Payment, action: 'add' }) payByClass!: Event<Payment>;
  @Event({ from: 'open', to: 'open', payload: PaymentSchema, action: 'add' }) payBySchema!: Event<typeof PaymentSchema>;

  isInDebt({ total }: Till) {
    return total < 0;
  }

  add({ total }: Till, { payload }: Step<Payment>) {
    return { total: total + payload.cents };
  }
}

const xstateShop = createMachine({
  initial: 'open',
  context: { total: 0 },
  states: {
    open: { on: { close: { target: 'closed', guard: ({ context }) => context.total < 0 } } },
    closed: { on: { reopen: 'open' } },
  },
});

const { sync } = new Engine({ tenantId: 'bench' });
const start = () => sync.init(Shop, { context: { total: 0 } }).runtime;

/** Reads each error's code, as an application would. */
const refused = (event: 'reopen' | 'close', code: string) => (rounds: number) => {
  let [runtime, refusals] = [start(), 0];
  for (let i = 0; i < rounds; i++) {
    const result = sync.handleEvent(runtime, event);
    if (result.status === 'error' && result.error.code === code) refusals++;
    runtime = result.runtime;
  }
  return refusals;
};

const ignored = (type: string) => (rounds: number) => {
  const [actor, event] = [createActor(xstateShop).start(), { type }];
  for (let i = 0; i < rounds; i++) actor.send(event);
  return actor.getSnapshot().value === 'open' && rounds;
};

const paid = (event: 'payByClass' | 'payBySchema') => (rounds: number) => {
  let runtime = start();
  for (let i = 0; i < rounds; i++) runtime = sync.handleEvent(runtime, event, PAYMENT).runtime;
  return runtime.context.total;
};

const validated = (build: () => Payment) => (rounds: number) => {
  let total = 0;
  for (let i = 0; i < rounds; i++) {
    const payment = build();
    if (validateSync(payment, { whitelist: true, forbidNonWhitelisted: true }).length === 0) total += payment.cents;
  }
  return total;
};

/** Events that are refused, and events with a payload of three fields. */
export const realEvents: Suite = async () => {
  const rates = await race(
    {
      notAllowed: refused('reopen', 'not_allowed'),
      xstateNotAllowed: ignored('reopen'),
      guarded: refused('close', 'guard_rejected'),
      xstateGuarded: ignored('close'),
      byClass: paid('payByClass'),
      validator: validated(() => Object.assign(new Payment(), PAYMENT)),
      transformer: validated(() => plainToInstance(Payment, PAYMENT)),
      bySchema: paid('payBySchema'),
      xstatePlain(rounds) {
        const [actor, event] = [createActor(xstateToggle).start(), { type: 'flip' }];
        for (let i = 0; i < rounds; i++) actor.send(event);
        return actor.getSnapshot().context.count;
      },
    },
    (rounds) => rounds,
  );
  return [
    rateRow('an event that is not allowed', 'XState', rates.notAllowed, rates.xstateNotAllowed, 1),
    rateRow('an event that a guard refuses', 'XState', rates.guarded, rates.xstateGuarded, 1),
    rateRow('an event with a payload class', 'class-validator alone', rates.byClass, rates.validator, 0.75),
    rateRow('an event with a payload class', 'with class-transformer', rates.byClass, rates.transformer),
    rateRow('an event with a zod payload', "XState's plain event", rates.bySchema, rates.xstatePlain, 5),
  ];
};
