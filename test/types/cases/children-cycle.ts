import { Child, Event, Machine, State, Workflow, type Step } from 'stemflow';
import { Order, type Parcel } from './children';

@Machine({ id: 'depot', initial: 'open' })
export class Depot extends Workflow<Parcel> {
  @State({ invoke: { route: 'reorder' }, entry: 'tell' }) open!: State;
  @Event() close!: Event;
  @Child(() => Order, { cancelWith: 'stop' }) reorder!: Child<Order>;
  @Child(() => Order, { cancelWith: 'close' }) wrong!: Child<Order>; // error at cancelWith: is not assignable to type
  tell(parcel: Parcel, step: Step) {
    step.enqueue(Order, parcel.id, 'stop');
    return { id: step.start(Order, { context: parcel }) };
  }
  pass(parcel: Parcel, step: Step) { return step.enqueue(Depot, parcel.id, 'close'); }
}
