import { setTimeout as sleep } from 'node:timers/promises';
import type { DependencyContainer, InjectionToken } from 'tsyringe';
import { Notifier } from '../document-review/notifier';
import { demoServices } from '../orders/demo-services';
import { Gateway } from '../orders/services';
import { Mailer } from '../signup/mailer';
import { Billing } from '../subscription/subscription';
import { Agency } from '../trip/agency';
import { Bank } from './payout';
import { between, oneIn } from './samples';

/** How often the runner tries an event or a compensation before it parks it. */
export const ATTEMPTS = 3;

/** A charge of this card is parked, and a retry cures it. */
export const UNLUCKY_CARD = 'tok_amex_0005';
/** A trip to here gets no car. The release of its hotel is then parked, and a retry cures it. */
export const UNLUCKY_CITY = 'Reykjavík';
/** A transfer to this account is parked, and no retry cures it. */
export const CLOSED_ACCOUNT = 'NL00 DEMO 0417 1643 00';

/** Stands for all that the workflows call: slow at times, and failing at times. */
export class Services {
  /** Off while the store is filled, so that the demo starts soon. */
  isSlow = false;
  /** The confirmation codes that were mailed and not yet used, by sign-up. */
  readonly codes = new Map<string, string>();
  readonly container: DependencyContainer = demoServices();
  private readonly failures = new Map<string, number>();
  private readonly unluckyBookings = new Set<string>();

  constructor() {
    this.register(Gateway, {
      risk: async () => between(55, 99) / 100,
      charge: async (card, _cents, reference) => {
        if (card === UNLUCKY_CARD && this.isDownFor(reference)) {
          throw new Error('The payment gateway did not answer.', { cause: new Error('read ETIMEDOUT after 10 s') });
        }
        return `ch_${between(10_000_000, 99_999_999)}`;
      },
    });
    this.register(Agency, {
      book: async (item, city, key, signal) => {
        await this.pause(between(4000, 12_000), signal);
        if (item === 'hotel' && city === UNLUCKY_CITY) this.unluckyBookings.add(key);
        if (item === 'car' && (city === UNLUCKY_CITY || oneIn(5))) throw new Error(`No car is free in ${city}.`);
        if (item !== 'car' && oneIn(6))
          throw new Error(`The ${item} service is busy.`, { cause: new Error('HTTP 429') });
        return `${item}-${key.slice(0, 6)}`;
      },
      release: async (_item, key) => {
        await this.pause(2000);
        if (this.unluckyBookings.has(key) && this.isDownFor(key)) {
          const cause = new Error('HTTP 503', { cause: new Error('The booking system is down for maintenance.') });
          throw new Error('The hotel could not release the room.', { cause });
        }
        this.unluckyBookings.delete(key);
      },
    });
    this.register(Bank, {
      takings: (_day, _page, signal) => this.pause(1500, signal).then(() => between(2000, 30_000)),
      transfer: async (iban, _cents, key, signal) => {
        await this.pause(4000, signal);
        if (iban !== CLOSED_ACCOUNT) return `tr_${key.slice(0, 10)}`;
        throw new Error('The bank refused the transfer.', { cause: new Error('AC04: the account is closed') });
      },
    });
    this.register(Billing, {
      charge: () => this.pause(3000).then(() => (oneIn(4) ? 'declined' : 'paid')),
      remind: () => this.pause(1000),
    });
    this.register<Pick<Mailer, 'sendConfirmation'>>(Mailer, {
      sendConfirmation: (_email, id, code) => void this.codes.set(id, code),
    });
    this.register(Notifier, { notify: () => undefined });
  }

  private register<Service>(type: abstract new (...args: never[]) => Service, service: NoInfer<Service>): void {
    this.container.registerInstance(type as InjectionToken<Service>, service);
  }

  private async pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
    if (this.isSlow) await sleep(milliseconds, undefined, { signal });
  }

  /** An outage that lasts just as long as the runner keeps trying. */
  private isDownFor(key: string): boolean {
    const failures = (this.failures.get(key) ?? 0) + 1;
    if (failures > ATTEMPTS) this.failures.delete(key);
    else this.failures.set(key, failures);
    return failures <= ATTEMPTS;
  }
}
