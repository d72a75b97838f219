import { Event, Machine, Stage, State, Workflow, type Step } from 'stemflow';
import { Agency, type Item } from './agency';

export interface Plan {
  readonly city: string;
  readonly references: readonly string[];
}

/** Books all three, or none: a failure, the timer and `cancel` each release what was begun, latest first. */
@Machine({ id: 'trip', initial: 'booking' })
export class Trip extends Workflow<Plan> {
  constructor(private readonly agency: Agency) {
    super();
  }

  @State({
    invoke: { route: ['flight', 'hotel', 'car'], onDone: { to: 'booked', action: 'keep' }, onError: { to: 'failed' } },
    timer: { delay: '1h', to: 'failed' },
  })
  booking!: State;
  @State({ type: 'final' }) booked!: State;
  @State({ type: 'final' }) failed!: State;
  @State({ type: 'final' }) cancelled!: State;

  @Event({ from: 'booking', to: 'cancelled' }) cancel!: Event;

  @Stage({ retry: { attempts: 5, backoff: '1s' }, timeout: '30s', compensate: 'releaseFlight' })
  flight(plan: Plan, step: Step): Promise<Plan> {
    return this.book('flight', plan, step);
  }

  @Stage({ retry: { attempts: 5, backoff: '1s' }, timeout: '30s', compensate: 'releaseHotel' })
  hotel(plan: Plan, step: Step): Promise<Plan> {
    return this.book('hotel', plan, step);
  }

  @Stage({ timeout: '10m', compensate: 'releaseCar' })
  car(plan: Plan, step: Step): Promise<Plan> {
    return this.book('car', plan, step);
  }

  // A stage that was cut short has no result, so these go by the key, which is the stage's own.
  releaseFlight(_plan: Plan, _booked: Plan | undefined, { key }: Step): Promise<void> {
    return this.agency.release('flight', key);
  }

  releaseHotel(_plan: Plan, _booked: Plan | undefined, { key }: Step): Promise<void> {
    return this.agency.release('hotel', key);
  }

  releaseCar(_plan: Plan, _booked: Plan | undefined, { key }: Step): Promise<void> {
    return this.agency.release('car', key);
  }

  keep(_plan: Plan, { payload }: Step<Plan>): Partial<Plan> {
    return { references: payload.references };
  }

  private async book(item: Item, plan: Plan, { key, signal }: Step): Promise<Plan> {
    return { ...plan, references: [...plan.references, await this.agency.book(item, plan.city, key, signal)] };
  }
}
