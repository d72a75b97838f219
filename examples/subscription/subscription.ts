import { Event, fail, Machine, Stage, State, Workflow, type Step } from 'stemflow';

export interface Account {
  email: string;
  trialEnds: Date;
  monthsPaid: number;
  /** How often this month's charge has been declined. */
  declines: number;
}

/** Register your own class under this one. A repeat of `key` must not charge again. */
export class Billing {
  async charge(email: string, key: string): Promise<'paid' | 'declined'> {
    console.log(`Charging ${email}, with the key ${key}`);
    return 'paid';
  }

  async remind(email: string): Promise<void> {
    console.log(`Asking ${email} for another card`);
  }
}

@Machine({ id: 'subscription', initial: 'trial' })
export class Subscription extends Workflow<Account> {
  @State({ timer: { at: 'paidUntil', to: 'charging' } }) trial!: State;

  // Nobody knows yet whether the month is paid, so a cancellation waits for the answer.
  @State({
    invoke: {
      route: ['charge'],
      onDone: { to: 'active', action: 'countMonth' },
      onError: [
        { to: 'ended', if: 'isLastTry' },
        { to: 'pastDue', action: 'countDecline' },
      ],
    },
    defer: ['cancel'],
  })
  charging!: State;

  @State({ timer: { at: 'paidUntil', to: 'charging' } }) active!: State;
  @State({ invoke: { route: ['remind'] }, timer: { delay: '3d', to: 'charging' } }) pastDue!: State;
  @State({ timer: { at: 'paidUntil', to: 'ended' } }) ending!: State;
  @State({ type: 'final' }) ended!: State;

  @Event({ from: 'pastDue', to: 'charging' }) cardChanged!: Event;
  @Event({
    transitions: [
      { from: 'active', to: 'ending' },
      { from: ['trial', 'pastDue'], to: 'ended' },
    ],
  })
  cancel!: Event;

  constructor(private readonly billing: Billing) {
    super();
  }

  /** Counted from the trial's end, so that a short month or a late payment does not move later renewals. */
  paidUntil({ trialEnds, monthsPaid }: Account) {
    const date = new Date(trialEnds);
    date.setUTCMonth(date.getUTCMonth() + monthsPaid + 1, 0);
    date.setUTCDate(Math.min(date.getUTCDate(), trialEnds.getUTCDate()));
    return date;
  }

  @Stage({ retry: { attempts: 5, backoff: '1m' } })
  async charge(account: Account, { key }: Step) {
    return (await this.billing.charge(account.email, key)) === 'paid' ? account : fail('declined');
  }

  @Stage({ retry: { attempts: 5, backoff: '1m' } })
  async remind(account: Account) {
    await this.billing.remind(account.email);
  }

  countMonth({ monthsPaid }: Account) {
    return { monthsPaid: monthsPaid + 1, declines: 0 };
  }

  countDecline({ declines }: Account) {
    return { declines: declines + 1 };
  }

  isLastTry({ declines }: Account) {
    return declines >= 2;
  }
}
