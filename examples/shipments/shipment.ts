import { Event, Machine, State, Workflow, type Step } from 'stemflow';

export interface Parcel {
  id: string;
  signedBy?: string;
}

@Machine({ id: 'shipment', initial: 'moving' })
export class Shipment extends Workflow<Parcel> {
  @State() moving!: State;
  @State() returning!: State;
  @State({ type: 'final' }) delivered!: State;
  @State({ type: 'final' }) returned!: State;

  @Event({ from: 'moving', to: 'delivered', action: 'sign' }) deliver!: Event<{ signedBy: string }>;
  @Event({ from: 'moving', to: 'returning' }) recall!: Event;
  @Event({ from: 'returning', to: 'returned' }) receive!: Event;

  sign(_parcel: Parcel, { payload }: Step<{ signedBy: string }>) {
    return { signedBy: payload.signedBy };
  }
}
