import {
  Child,
  Composer,
  Event,
  fail,
  Machine,
  Stage,
  State,
  Workflow,
  type InvocationError,
  type Step,
} from 'stemflow';
import { Shipment, type Parcel } from './shipment';

export interface Purchase {
  parcels: Parcel[];
  problem?: string;
}

/** Completes once every parcel has been delivered. If one is not, the others are recalled. */
@Machine({ id: 'order', initial: 'shipping' })
export class Order extends Workflow<Purchase> {
  @State({
    invoke: {
      route: ['eachParcel', 'ship', 'requireSignature', 'collect'],
      onDone: { to: 'completed', action: 'keepParcels' },
      onError: { to: 'failed', action: 'keepProblem' },
    },
  })
  shipping!: State;
  @State({ type: 'final' }) completed!: State;
  @State({ type: 'final' }) failed!: State;
  @State({ type: 'final' }) withdrawn!: State;

  @Event({ from: 'shipping', to: 'withdrawn' }) withdraw!: Event;

  @Composer() eachParcel({ parcels }: Purchase) {
    return [parcels, undefined] as const;
  }

  /** Each shipment has its parcel's id, so that the carrier's webhooks can reach it. */
  @Child(Shipment, { count: 100, id: 'idOf', cancelWith: 'recall' }) ship!: Child<Shipment>;

  /** A shipment that was returned has ended too. */
  @Stage() requireSignature(parcel: Parcel) {
    return parcel.signedBy === undefined ? fail(`${parcel.id} came back`) : parcel;
  }

  @Composer({ memo: [], flush: 'all' }) collect(parcel: Parcel, parcels: Parcel[]) {
    return [[], [...parcels, parcel]] as const;
  }

  all(parcels: readonly Parcel[]) {
    return [parcels];
  }

  idOf(parcel: Parcel) {
    return parcel.id;
  }

  keepParcels(_purchase: Purchase, { payload }: Step<Parcel[]>) {
    return { parcels: payload };
  }

  keepProblem(_purchase: Purchase, { payload }: Step<InvocationError>) {
    return { problem: payload.message };
  }
}
