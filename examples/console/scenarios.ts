import { Machine, type Definition, type DurableExecution, type Workflow } from 'stemflow';
import { DocumentReview } from '../document-review/document-review';
import { Order } from '../orders/order';
import { newOrder } from '../orders/order-data';
import { Order as ShippedOrder } from '../shipments/order';
import { Shipment } from '../shipments/shipment';
import { Signup } from '../signup/signup';
import { Subscription } from '../subscription/subscription';
import { Trip } from '../trip/trip';
import { Payout } from './payout';
import { between, CITIES, CUSTOMERS, DOCUMENTS, email, oneIn, oneOf, person } from './samples';
import { CLOSED_ACCOUNT, UNLUCKY_CARD, UNLUCKY_CITY, type Services } from './services';

/** What the people outside do to one workflow's executions. */
export interface Scenario<W extends Workflow = Workflow> {
  readonly workflow: Definition<W>;
  /** Absent for a child, which its parent starts. */
  readonly arrivals?: {
    /** What the ids begin with. */
    readonly prefix: string;
    /** How many the store is filled with, and how many may be running before no more arrive. */
    readonly count: number;
    /** An unlucky one ends up parked, if the workflow has a way to. */
    start(execution: DurableExecution<W>, isUnlucky: boolean): Promise<unknown>;
  };
  /** What happens next, by state. */
  readonly moves: Readonly<Record<string, (execution: DurableExecution<W>) => Promise<unknown>>>;
}

/** Under an id of its own, since the other example's order has `order`. */
@Machine({ id: 'delivery', initial: 'shipping' })
class Delivery extends ShippedOrder {}

const [MINUTE, DAY] = [60_000, 86_400_000];

const scenario = <W extends Workflow>(each: Scenario<W>) => each as unknown as Scenario;

const orders = scenario({
  workflow: Order,
  arrivals: {
    prefix: 'ord',
    count: 120,
    async start(order, isUnlucky) {
      const extra = oneOf(isUnlucky ? ['kettle'] : ['kettle', 'grinder', 'espresso-machine']);
      const lines = [
        { sku: 'mug', quantity: between(1, 24) },
        { sku: extra, quantity: 1 },
      ];
      await order.start({ context: newOrder(oneOf(CUSTOMERS), lines) });
      if (!isUnlucky) return;
      await order.enqueue('submit');
      await order.enqueue('pay', { card: UNLUCKY_CARD });
      // The customer lost patience, and this waits behind the payment.
      if (oneIn(2)) await order.enqueue('cancel');
    },
  },
  moves: {
    cart: (order) => order.enqueue(oneIn(12) ? 'cancel' : 'submit'),
    review: (order) => order.enqueue(oneIn(4) ? 'cancel' : 'approve'),
    unpaid: (order) => order.enqueue('pay', { card: oneOf(['tok_visa_4242', 'tok_mastercard_4444']) }),
  },
});

const trips = scenario({
  workflow: Trip,
  arrivals: {
    prefix: 'trip',
    count: 24,
    start: (trip, isUnlucky) =>
      trip.start({ context: { city: isUnlucky ? UNLUCKY_CITY : oneOf(CITIES), references: [] } }),
  },
  moves: { booking: async (trip) => oneIn(8) && trip.enqueue('cancel') },
});

const payouts = scenario({
  workflow: Payout,
  arrivals: {
    prefix: 'pay',
    count: 24,
    start(payout, isUnlucky) {
      const days = [7, 6, 5, 4, 3, 2, 1].map((ago) => new Date(Date.now() - ago * DAY).toISOString().slice(0, 10));
      const iban = isUnlucky ? CLOSED_ACCOUNT : `NL00 DEMO 0${between(500, 999)} ${between(1000, 9999)} 00`;
      return payout.start({ context: { seller: oneOf(CUSTOMERS), iban, days, cents: 0 } });
    },
  },
  moves: {
    // Sent and not queued, since a secret cannot be stored.
    awaitingApproval: (payout) => payout.send('approve', { approver: person(), code: `${between(100_000, 999_999)}` }),
  },
});

const deliveries = scenario({
  workflow: Delivery,
  arrivals: {
    prefix: 'del',
    count: 16,
    start(delivery) {
      const parcels = Array.from({ length: between(2, 4) }, (_, at) => ({ id: `${delivery.executionId}-${at + 1}` }));
      return delivery.start({ context: { parcels } });
    },
  },
  moves: { shipping: async (delivery) => oneIn(12) && delivery.enqueue('withdraw') },
});

const shipments = scenario({
  workflow: Shipment,
  moves: {
    moving: (shipment) =>
      oneIn(12) ? shipment.enqueue('recall') : shipment.enqueue('deliver', { signedBy: person() }),
    returning: (shipment) => shipment.enqueue('receive'),
  },
});

const subscriptions = scenario({
  workflow: Subscription,
  arrivals: {
    prefix: 'sub',
    count: 40,
    start(subscription) {
      const trialLeft = oneOf([0, 0, between(1, 20) * MINUTE, between(1, 14) * DAY]);
      const context = { email: email(), trialEnds: new Date(Date.now() + trialLeft), monthsPaid: 0, declines: 0 };
      return subscription.start({ context });
    },
  },
  moves: {
    trial: async (subscription) => oneIn(6) && subscription.enqueue('cancel'),
    active: async (subscription) => oneIn(12) && subscription.enqueue('cancel'),
    pastDue: (subscription) => subscription.enqueue(oneIn(3) ? 'cancel' : 'cardChanged'),
  },
});

const reviews = scenario({
  workflow: DocumentReview,
  arrivals: {
    prefix: 'doc',
    count: 16,
    start: (review) => review.start({ context: { title: `${oneOf(DOCUMENTS)}, ${oneOf(CITIES)}`, escalations: 0 } }),
  },
  moves: {
    draft: (review) => review.enqueue('submit'),
    legalPending: (review) => review.enqueue(oneIn(6) ? 'hold' : 'legal.approve'),
    financePending: (review) => review.enqueue(oneIn(6) ? 'reject' : 'finance.approve'),
    onHold: (review) => review.enqueue('resume'),
  },
});

const signups = ({ codes }: Services) =>
  scenario({
    workflow: Signup,
    arrivals: { prefix: 'user', count: 16, start: (signup) => signup.start({ context: {} }) },
    moves: {
      account: (signup) =>
        signup.send('next', {
          email: email(),
          password: crypto.randomUUID(),
          plan: oneIn(2) ? 'personal' : 'business',
        }),
      business: (signup) => signup.send('next', { company: oneOf(CUSTOMERS) }),
      profile: (signup) => signup.send('next', { name: person(), city: oneOf(CITIES) }),
      async confirmation(signup) {
        await signup.send('next', { code: codes.get(signup.executionId) });
        codes.delete(signup.executionId);
      },
    },
  });

export function scenariosWith(services: Services): Scenario[] {
  return [orders, trips, payouts, deliveries, shipments, subscriptions, reviews, signups(services)];
}
