import { Machine, Stage, State, Workflow } from 'stemflow';

@Machine({ id: 'trip', initial: 'booking' })
export class Trip extends Workflow<{ city: string }> {
  @State({ invoke: { route: ['flight'], onDone: { to: 'booked' }, onError: [{ to: 'booked' }] } }) booking!: State;
  @State({ invoke: [{ route: 'flight', input: 'release' }, { route: ['flight'] }] }) booked!: State;
  @Stage({ compensate: 'release' }) flight(plan: { city: string }) { return plan; }
  release() {}
}
