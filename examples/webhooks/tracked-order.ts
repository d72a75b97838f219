import { Event, Machine, Stage, State, Workflow, type Step } from 'stemflow';
import { Warehouse } from './warehouse';

export interface Basket {
  customer: string;
  items: string[];
}

/** The shop and the bank send their webhooks in any order. `defer` keeps one that comes early until its turn. */
@Machine({ id: 'tracked-order', initial: 'unknown' })
export class TrackedOrder extends Workflow<Basket> {
  constructor(private readonly warehouse: Warehouse) {
    super();
  }

  @State({ defer: ['authorized', 'captured'] }) unknown!: State;
  @State({ defer: ['captured'] }) unpaid!: State;
  @State() reserved!: State;
  @State({ invoke: { route: ['pack'], onDone: { to: 'shipped' } } }) packing!: State;
  @State({ type: 'final' }) shipped!: State;

  @Event({ from: 'unknown', to: 'unpaid', action: 'keep' }) placed!: Event<Basket>;
  @Event({ from: 'unpaid', to: 'reserved' }) authorized!: Event;
  @Event({ from: 'reserved', to: 'packing' }) captured!: Event;

  keep(_: Basket, { payload }: Step<Basket>): Basket {
    return payload;
  }

  @Stage({ retry: { attempts: 5, backoff: '1s' } })
  async pack(basket: Basket, { key, progress, signal }: Step): Promise<Basket> {
    for (const [index, item] of basket.items.entries()) {
      progress(`Packing ${item} for ${basket.customer} (${index + 1} of ${basket.items.length})`);
      await this.warehouse.pick(item, `${key}:${index}`, signal);
    }
    return basket;
  }
}
