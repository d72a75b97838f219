import { IsInt, IsString, Length, Min } from 'class-validator';
import { Child, Event, Flow, Machine, Stage, State, Workflow } from 'stemflow';

/** What the tests let the outside world do. */
export const world = { failure: undefined as string | undefined, packed: Promise.resolve() };

class Payment {
  @IsInt() @Min(1) cents!: number;
  @IsString() @Length(3, 12, { message: '$value is no code' }) code!: string;
}

@Machine({ id: 'order', initial: 'open' })
export class Order extends Workflow<any> {
  @State({ timer: { delay: '1h', to: 'closed' }, defer: ['refund'] }) open!: State;
  @State({ invoke: { route: ['pack', 'label'], onDone: { to: 'shipped' } }, defer: ['refund'] }) packing!: State;
  @State() shipped!: State;
  @State({ type: 'final' }) closed!: State;

  @Event({ from: 'open', to: 'packing', payload: Payment, secret: ['code'], action: 'keepCents' }) pay!: Event<Payment>;
  @Event({ from: 'shipped', to: 'closed', payload: Payment, secret: ['code'] }) refund!: Event<Payment>;
  @Event({ from: 'open', action: 'keepNote' }) note!: Event<unknown>;
  @Event({ from: 'open', to: 'closed' }) close!: Event;

  keepCents(_, { payload }) {
    return { cents: payload.cents };
  }

  keepNote(_, { payload }) {
    if (world.failure) throw new Error(world.failure, { cause: new Error('the line is down') });
    return { note: payload };
  }

  @Stage() async pack(order, { progress }) {
    progress({ done: 1, total: 4 });
    await world.packed;
    return order;
  }

  @Stage() label(order) {
    if (world.failure) throw new Error(world.failure);
    return order;
  }
}

@Flow({ id: 'resale', route: ['order'] })
export class Resale extends Workflow<any, any> {
  @Child(Order, { id: 'idOf' }) order!: Child<Order>;

  idOf() {
    return 'sold-again';
  }
}
