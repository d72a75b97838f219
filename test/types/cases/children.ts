import { Child, Event, Flow, Machine, Stage, State, Switch, Workflow, type Spec, type Step } from 'stemflow';
import { Depot } from './children-cycle';

export interface Parcel { id: string; signedBy?: string }
class Shipment extends Workflow<Parcel> {
  @State() moving!: State;
  @Event() recall!: Event;
  @Event() deliver!: Event<{ by: string }>;
}
class Express extends Shipment { @Event() hurry!: Event; }
class Weigh extends Workflow<Parcel, number> {
  @Stage({ use: 'scales' }) weigh!: any;
}
declare const spec: Spec;

export class Options extends Workflow<Parcel> {
  @Child(Shipment, { count: 8, id: 'idOf', compensate: 'refund', cancelWith: 'recall' }) a!: Child<Shipment>;
  @Child(() => Shipment, { id: 'lookUp', compensate: 'refund', cancelWith: 'recall' }) b!: Child<Shipment>;
  @Child(Express, { cancelWith: 'hurry' }) c!: Child<Shipment>;
  @Child(spec, { id: 'ofNumber', compensate: 'unweigh', cancelWith: 'any' }) d!: Child;
  @Child(() => spec, { cancelWith: 'recall' }) e!: Child<Shipment>;
  @Child(Weigh, { compensate: 'unweigh' }) f!: Child<Weigh>;
  @Child(Shipment) g!: Child;

  @Child(Weigh) h!: Child<Shipment>; // error at Weigh: this is not the workflow that the type of 'h' names
  @Child(() => Weigh) i!: Child<Shipment>; // error at (): this is not the workflow that the type of 'i' names
  @Child(Date) j!: Child; // error at Date: is not assignable to parameter of type
  @Child(Shipment) k!: State; // error at Child: @Child belongs on a property of type Child, and 'k' is not one
  @Child(Shipment, { id: 'lookUpp' }) l!: Child<Shipment>; // error at id: Did you mean '"lookUp"'?
  @Child(Shipment, { id: 'ofNumber' }) m!: Child<Shipment>; // error at id: id 'ofNumber' does not accept the packet that 'm' takes
  @Child(Shipment, { id: 'signer' }) n!: Child<Shipment>; // error at id: id 'signer' must return a string
  @Child(Shipment, { id: 'hidden' }) o!: Child<Shipment>; // error at id: id 'hidden' must be public
  @Child(Shipment, { compensate: 'sure' }) p!: Child<Shipment>; // error at compensate: compensation 'sure' must accept undefined as the result
  @Child(Shipment, { compensate: 'unweigh' }) q!: Child<Shipment>; // error at compensate: compensation 'unweigh' does not accept the result of 'q'
  @Child(Weigh, { compensate: 'ofNumber' }) r!: Child<Weigh>; // error at compensate: compensation 'ofNumber' does not accept the packet that 'r' takes
  @Child(Shipment, { cancelWith: 'recal' }) s!: Child<Shipment>; // error at cancelWith: Did you mean '"recall"'?
  @Child(() => Shipment, { cancelWith: 'deliver' }) t!: Child; // error at cancelWith: 'deliver' needs a payload, but cancelWith cannot send one
  @Child(Sum, { cancelWith: 'recall' }) u!: Child<Sum>; // error at cancelWith: the child has no events
  @Child(Shipment, { retry: 3 }) v!: Child<Shipment>; // error at retry: 'retry' does not exist

  idOf(parcel: Parcel) { return parcel.id; }
  async lookUp(parcel: Parcel, step: Step) { return step.executionId + parcel.id; }
  ofNumber(n: number) { return String(n); }
  signer(parcel: Parcel) { return parcel.signedBy; }
  refund(_parcel: Parcel, _last: Parcel | undefined, _step: Step) {}
  unweigh(_parcel: Parcel, _grams?: number) {}
  sure(_parcel: Parcel, _last: Parcel) {}
  protected hidden() { return ''; }
}
declare class Sum extends Workflow<number[], number> { add(): number }

abstract class Parts<In = Parcel, Out = unknown> extends Workflow<In, Out> {
  @Child(Shipment) ship!: Child<Shipment>;
  @Child(Weigh) weigh!: Child<Weigh>;
  @Child(spec) other!: Child;
  @Stage() price(grams: number) { return { cents: grams }; }
  @Stage() thank(parcel: Parcel) { return { thanked: parcel.signedBy }; }
}
@Flow({ id: 'a', route: ['ship', 'weigh', 'price', 'other', 'thank'] }) export class A extends Parts {}
@Flow({ id: 'b', route: ['ship'] }) export class B extends Parts<string> {} // error at 'ship': 'ship' does not accept the flow's input
@Flow({ id: 'c', route: ['ship', 'price'] }) export class C extends Parts {} // error at 'price': 'price' does not accept what 'ship' returns
@Flow({ id: 'd', route: ['weigh', 'ship'] }) export class D extends Parts {} // error at 'ship': 'ship' does not accept what 'weigh' returns
@Flow({ id: 'e', route: ['weigh'] }) export class E extends Parts<Parcel, string> {} // error at 'weigh': what 'weigh' returns is not the flow's output

@Flow({ id: 'f', route: ['size', 'price'] })
export class InBranch extends Workflow<Parcel> {
  @Switch({ small: 'weigh', large: 'weigh' }) size(parcel: Parcel) { return parcel.id ? 'small' : 'large'; }
  @Child(Weigh) weigh!: Child<Weigh>;
  @Stage() price(grams: number) { return { cents: grams }; }
}

@Machine({ id: 'order', initial: 'a' })
export class Order extends Workflow<Parcel> {
  @State({ invoke: { route: ['ship', 'store'], onDone: { action: 'keep' } } }) a!: State;
  @State({ invoke: { route: 'weigh', onDone: { action: 'keep' } } }) b!: State; // error at action: hook 'keep' does not accept what 'weigh' returns as its payload
  @State({ route: ['ship'] }) c!: State; // error at 'ship': the child 'ship' cannot run in a state's own route
  @State({ route: 'ship' }) d!: State; // error at route: the child 'ship' cannot run in a state's own route
  @State({ invoke: { route: 'again' }, entry: 'split' }) e!: State;
  @Event() stop!: Event;
  @Child(Shipment) ship!: Child<Shipment>;
  @Child(Weigh) weigh!: Child<Weigh>;
  @Child(() => Depot, { id: 'idOf', cancelWith: 'close' }) store!: Child<Depot>;
  @Child(() => Order, { id: 'idOf', cancelWith: 'stop' }) again!: Child<Order>;
  keep(_order: Parcel, { payload }: Step<Parcel>) { return { signedBy: payload.signedBy }; }
  idOf(parcel: Parcel) { return parcel.id; }
  split(parcel: Parcel, step: Step) { return { id: step.start(Order, { context: parcel }) + step.start(Depot, { context: parcel }) }; }
}

export class Generic<T extends Parcel> extends Workflow<T> {
  @Child(Shipment, { id: 'idOf', cancelWith: 'recall' }) ship!: Child<Shipment>;
  idOf(parcel: Parcel) { return parcel.id; }
}
