import { IsBoolean, IsInt, IsOptional, Length, Matches, Min } from 'class-validator';
import { Composer, Event, fail, Machine, Stage, State, Workflow, type Step } from 'stemflow';

export interface Statement {
  readonly seller: string;
  readonly iban: string;
  readonly days: readonly string[];
  readonly cents: number;
  readonly approver?: string;
  readonly transfer?: string;
}

export class Approval {
  @Length(2, 60, { message: 'Give your name.' }) approver!: string;
  @Matches(/^\d{6}$/, { message: 'The code has six digits.' }) code!: string;
  @IsOptional() @IsInt() @Min(1) limitInCents?: number;
  @IsOptional() @IsBoolean() isUrgent?: boolean;
}

export abstract class Bank {
  /** The takings on one page of a day's sales, in cents. */
  abstract takings(day: string, page: number, signal: AbortSignal): Promise<number>;
  /** Gives the transfer's reference. A repeat of `key` must not pay again. */
  abstract transfer(iban: string, cents: number, key: string, signal: AbortSignal): Promise<string>;
}

const PAGES = 8;

/** Adds up a seller's week, and pays it once somebody has approved. With no `onError`, a transfer that fails is parked. */
@Machine({ id: 'payout', initial: 'reconciling' })
export class Payout extends Workflow<Statement> {
  constructor(private readonly bank: Bank) {
    super();
  }

  @State({
    invoke: { route: ['eachDay', 'reconcile', 'addUp'], onDone: { to: 'awaitingApproval', action: 'keepSum' } },
  })
  reconciling!: State;
  @State({ timer: { delay: '2d', to: 'rejected' } }) awaitingApproval!: State;
  @State({ invoke: { route: ['transfer'], onDone: { to: 'paid', action: 'keepTransfer' } } }) paying!: State;
  @State({ type: 'final' }) paid!: State;
  @State({ type: 'final' }) rejected!: State;

  @Event({ from: 'awaitingApproval', to: 'paying', payload: Approval, secret: ['code'], action: 'keepApprover' })
  approve!: Event<Approval>;
  @Event({ from: ['reconciling', 'awaitingApproval', 'paying'], to: 'rejected' }) reject!: Event;

  @Composer() eachDay({ days }: Statement) {
    return [days, undefined] as const;
  }

  @Stage({ count: 2, timeout: '5m' })
  async reconcile(day: string, step: Step) {
    let cents = 0;
    for (let page = 1; page <= PAGES; page++) {
      step.progress({ day, page, of: PAGES });
      cents += await this.bank.takings(day, page, step.signal);
    }
    return cents;
  }

  @Composer({ memo: 0, flush: 'total' }) addUp(cents: number, sum: number) {
    return [[], sum + cents] as const;
  }

  total(sum: number) {
    return [sum];
  }

  @Stage({ retry: { attempts: 3, backoff: '300ms' }, timeout: '30s' })
  transfer({ iban, cents }: Statement, { key, signal }: Step) {
    return this.bank.transfer(iban, cents, key, signal);
  }

  keepSum(_statement: Statement, { payload }: Step<number>) {
    return { cents: payload };
  }

  keepApprover({ cents }: Statement, { payload: { approver, limitInCents } }: Step<Approval>) {
    return cents > (limitInCents ?? cents) ? fail('The payout is over the limit.') : { approver };
  }

  keepTransfer(_statement: Statement, { payload }: Step<string>) {
    return { transfer: payload };
  }
}
