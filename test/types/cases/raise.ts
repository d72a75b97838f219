import { Event, Flow, Machine, Stage, State, Workflow, type Step } from 'stemflow';

interface Cart { total: number }
class Payment { card!: string; }

@Machine({ id: 'order', initial: 'open' })
export class Order extends Workflow<Cart> {
  @State({ entry: 'greet', route: ['scale'] }) open!: State;
  @Event({ payload: Payment, action: 'charge', if: 'isDue' }) pay!: Event<Payment>;
  @Event({ action: 'greet' }) confirm!: Event;
  @Event({ action: 'charge' }) note!: Event<string>; // error at action: hook 'charge' does not accept the event's payload

  isDue(cart: Cart, { payload }: Step<Payment, Order>) { return payload.card !== '' && cart.total > 0; }
  greet(_: Cart, step: Step<unknown, Order>) { return step.raise('note', 'hello'); }

  charge(cart: Cart, step: Step<Payment, Order>) {
    step.raise('confirm');
    step.raise('pay', { card: step.payload.card });
    step.raise(step.event);
    step.raise('confrim'); // error at 'confrim': '"confrim"' is not assignable to parameter of type
    step.raise('pay', { card: 4242 }); // error at card: 'number' is not assignable to type 'string'
    step.raise('pay'); // error at raise: Expected 2 arguments
    step.raise('confirm', 1); // error at 1: is not assignable to parameter of type 'undefined'
    const by: number = step.opts.by; // error at by: 'unknown' is not assignable to type 'number'
    takesAnyStep(step);
    return { total: cart.total * by };
  }

  @Stage({ opts: { by: 2 } })
  scale(cart: Cart, { opts, raise }: Step<unknown, Order, { by: number }>) {
    raise('confrim'); // error at 'confrim': '"confrim"' is not assignable to parameter of type
    return { total: cart.total * opts.by };
  }
}

export class RushOrder extends Order {
  @Event({ action: 'hurry' }) rush!: Event;
  hurry(cart: Cart, step: Step<unknown, RushOrder>) { step.raise('rush'); this.greet(cart, step); }
}

@Flow({ id: 'double', route: ['times'] })
export class Double extends Workflow<number, number> {
  @Stage({ opts: { by: 2 } }) times(n: number, step: Step<unknown, { by: number }>) { step.raise('any', 1); return n * step.opts.by; }
}

declare function takesAnyStep(step: Step): void;
interface Scale { by: number }
export interface OwnStep<Opts> extends Step<string, Opts> { extra: Opts }

export function optsOf<Opts>(step: Step<unknown, Opts>): Opts { step.raise('any', 1); return step.opts; }
export function withOpts<Opts>(step: Step, opts: Opts): Step<unknown, Opts> { return { ...step, opts }; }
export function factor<Opts extends Scale>(step: Step<unknown, Opts>): number { return step.opts.by; }
export function widen<Opts extends Scale>(step: Step<string, Opts>): Step<unknown, Scale> { return step; }
export const inferred = (step: Step<string, Scale>): number => optsOf(step).by + factor(step);
export const optional = (step: Step<unknown, Scale>): Step<unknown, Scale & { unit?: string }> => step;
export const loose = (step: Step<unknown, any>): number => (step.raise('any'), step.opts.by);
export const anyOpts = (step: Step<unknown, Scale>): Step<unknown, unknown> => step;
export const narrow = (step: Step): Step<unknown, Scale> => step; // error at step;: is not assignable
