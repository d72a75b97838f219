import { type } from 'arktype';
import { Engine, Event, State, Wizard, Workflow, type DurableExecution, type PayloadOf, type Step, type StepInput } from 'stemflow';
import * as v from 'valibot';
import { z } from 'zod';

const Card = z.object({ card: z.string(), cvv: z.string().optional() });
const Pay = z.object({ amount: z.string().transform(Number) });
const PayV = v.object({ amount: v.pipe(v.string(), v.transform(Number)) });
const PayA = type({ amount: 'string.numeric.parse' });
const Note = z.string().default('none');
const Renamed = z.object({ pw: z.string() }).transform(({ pw }) => ({ password: pw }));
class Payment { card!: string; }
class Both { static '~standard' = Pay['~standard']; }
class Ruled { static '~standard' = Pay['~standard']; card!: string; }

export class Till extends Workflow<{ total: number }> {
  @State() open!: State;
  @Event({ payload: Card }) plain!: Event<{ card: string }>;
  @Event({ payload: Card, secret: 'cvv' }) inferred!: Event<z.infer<typeof Card>>;
  @Event({ payload: Card }) loose!: Event<unknown>;
  @Event({ payload: Card }) maybe!: Event<typeof Card | undefined>;
  @Event({ payload: Pay, action: 'add' }) zod!: Event<typeof Pay>;
  @Event({ payload: PayV, action: 'add' }) valibot!: Event<typeof PayV>;
  @Event({ payload: PayA, action: 'add' }) arktype!: Event<typeof PayA>;
  @Event({ payload: Note }) note!: Event<typeof Note>;
  @Event({ payload: Renamed, secret: ['pw', 'password'] }) renamed!: Event<typeof Renamed>;
  @Event({ payload: Both, action: 'add' }) both!: Event<typeof Both>;
  @Event({ payload: Ruled }) ruled!: Event<Ruled>;
  @Event() anything!: Event<any>;

  @Event({ payload: Pay }) a!: Event<{ amount: number }>; // error at payload: the schema's input disagrees with the type of 'a': declare it as Event<typeof ThatSchema>
  @Event({ payload: PayV }) b!: Event<{ amount: string }>; // error at payload: the schema's output disagrees with the type of 'b'
  @Event({ payload: PayA }) c!: Event; // error at payload: the schema's output disagrees with the type of 'c'
  @Event({ payload: Card }) d!: Event<typeof Pay>; // error at payload: the schema's output disagrees with the type of 'd'
  @Event({ payload: Payment }) e!: Event<typeof Card>; // error at payload: the payload class disagrees with the type of 'e'
  @Event({ to: 'open' }) f!: Event<typeof Pay>; // error at Event: the type of 'f' names a schema that would not run
  @Event({ payload: Pay, action: 'readText' }) g!: Event<typeof Pay>; // error at action: hook 'readText' does not accept the event's payload
  @Event({ payload: Card, secret: 'cvc' }) h!: Event<typeof Card>; // error at secret: the payload has no field 'cvc'

  add(_: object, { payload }: Step<{ amount: number }>) { return { total: payload.amount }; }
  readText(_: object, { payload }: Step<{ amount: string }>) { return payload.amount; }
  again(_: object, step: Step<unknown, Till>) {
    step.raise('zod', { amount: '1' });
    step.raise('zod', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'
    step.enqueue(Till, 'x', 'arktype', { amount: '1' });
    step.enqueue(Till, 'x', 'arktype', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'
  }
}

const { sync } = new Engine();
const { runtime } = sync.init(Till, { context: { total: 0 } });
declare const durable: DurableExecution<Till>;
export const sent: PayloadOf<Till, 'valibot'> = { amount: '1' };
sync.handleEvent(runtime, 'zod', sent);
sync.handleEvent(runtime, 'both', sent);
sync.handleEvent(runtime, 'note');
sync.handleEvent(runtime, 'maybe');
sync.handleEvent(runtime, 'anything', 1);
sync.trigger(Till, { total: 0 }, 'arktype', sent);
void durable.send('zod', sent);
sync.handleEvent(runtime, 'zod'); // error at handleEvent: Expected 3 arguments
sync.handleEvent(runtime, 'valibot', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'
sync.can(runtime, 'zod', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'
sync.trigger(Till, { total: 0 }, 'zod', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'
void durable.enqueue('zod', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'

export class Box<T> extends Workflow {
  @Event({ action: 'keep' }) put!: Event<T>;
  keep(_: unknown, { payload }: Step<T>) { void payload; }
  same(value: T): PayloadOf<Box<T>, 'put'> { return value; }
}
export function inputOf<C extends object>(part: Partial<C>): StepInput<{ a: C }> { return { a: part as C }; }

export class Generic<C extends object, S> extends Wizard<C> {
  nothing(): StepInput<C> { return undefined; }
  secrets(part: Partial<{ a: 1 } & S>): StepInput<{ a: 1 }, S> { return part; }
}

interface Order { card?: string; amount?: number; note?: string }

export class Checkout extends Wizard<Order, typeof Pay | typeof Note | { cvv: string }> {
  @State({ payload: Card, secret: 'cvv' }) card!: State;
  @State({ payload: Pay, action: 'double' }) amount!: State;
  @State({ payload: Note, action: 'keep' }) note!: State;
  @Event({ payload: PayA }) change!: Event<typeof PayA>;
  @State({ payload: Card }) a!: State; // error at payload: the schema's output has 'cvv', which is not a field of the context
  @State({ payload: Pay, action: 'keep' }) b!: State; // error at action: hook 'keep' does not accept
  @Event({ payload: Renamed }) c!: Event<typeof Renamed>; // error at payload: the schema's output has 'password', which is not a field of the context
  double(_: Order, { payload }: Step<{ amount: number }>) { return { amount: payload.amount * 2 }; }
  keep(_: Order, { payload }: Step<string>) { return { note: payload }; }
}

export class Undeclared extends Wizard<Order> {
  @State({ payload: Card, secret: 'cvv' }) card!: State;
  @State({ payload: z.object({ amount: z.coerce.number(), note: Note }) }) coerced!: State;
  @State({ payload: PayV }) a!: State; // error at payload: 'next' cannot carry this schema's input
  @State({ payload: Note }) b!: State; // error at payload: 'next' cannot carry this schema's input
  @State({ payload: type({ amount: 'string' }) }) c!: State; // error at payload: the schema's output gives 'amount' a type that does not fit the context
}

export class Untyped extends Wizard {
  @State({ payload: Pay }) amount!: State;
}

const checkout = sync.init(Checkout).runtime;
sync.handleEvent(checkout, 'next', { card: '1', cvv: '2' });
sync.handleEvent(checkout, 'next', { amount: '1' });
sync.handleEvent(checkout, 'next', 'a note');
sync.handleEvent(checkout, 'back');
sync.handleEvent(checkout, 'next', { amount: 1 }); // error at amount: 'number' is not assignable to type 'string'
