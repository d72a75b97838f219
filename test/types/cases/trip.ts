// test/dsl/invocations.test.ts runs this class too.
import { Event, fail, Machine, Stage, State, Workflow, type Step } from 'stemflow';

interface Plan { city: string; seat?: string; room?: number }
interface Seated extends Plan { seat: string }
interface Booked extends Seated { room: number }

export abstract class Airline {
  abstract book(plan: Plan, options: { key: string; signal: AbortSignal }): Promise<string>;
  abstract release(key: string): Promise<void>;
}

@Machine({ id: 'trip', initial: 'booking' })
export class Trip extends Workflow<Plan> {
  constructor(private readonly airline: Airline) { super(); }

  @State({
    invoke: { route: ['flight', 'hotel'], onDone: { to: 'booked', action: 'keep' }, onError: { to: 'failed' } },
    timer: { delay: '1h', to: 'failed' },
  })
  booking!: State;
  @State({ type: 'final' }) booked!: State;
  @State({ type: 'final' }) failed!: State;
  @State({ type: 'final' }) cancelled!: State;
  @Event({ from: 'booking', to: 'cancelled' }) cancel!: Event;

  @Stage({ retry: { attempts: 5, backoff: '1s' }, timeout: '30s', compensate: 'releaseFlight' })
  async flight(plan: Plan, { key, signal }: Step) {
    return { ...plan, seat: await this.airline.book(plan, { key, signal }) };
  }
  async releaseFlight(plan: Plan, booked: Seated | undefined, { key }: Step) { await this.airline.release(key); }

  @Stage() hotel(plan: Seated, { context }: Step<unknown, Trip>) {
    return context.city === 'Atlantis' ? fail('no rooms') : { ...plan, room: 7 };
  }

  keep(plan: Plan, { payload }: Step<Booked>) { return { seat: payload.seat, room: payload.room }; }
}
