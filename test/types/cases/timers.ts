import { Event, Machine, State, Workflow, type Step } from 'stemflow';

interface Account {
  ends?: Date;
}
declare const isProduction: boolean;

@Machine({ id: 'account', initial: 'trial' })
// prettier-ignore
export class Subscription extends Workflow<Account> {
  @State({ timer: { at: 'ends', to: 'active' }, defer: 'pay' }) trial!: State;
  @State({ timer: [{ cron: '0 2 1 * *', timeZone: 'Europe/Berlin' }, { at: 'soon' }, { delay: '1d' }], defer: ['pay'] }) active!: State;
  @State({ timer: isProduction ? { cron: '@daily' } : { delay: '1s' } }) either!: State;
  @Event({ from: 'active' }) pay!: Event;

  @State({ timer: { at: 'endz' } }) a!: State; // error at at: is not assignable
  @State({ timer: { at: 'text' } }) b!: State; // error at at: method 'text' must return a Date, milliseconds or undefined
  @State({ timer: [{ at: 'foreign' }] }) c!: State; // error at at: does not accept the workflow's context
  @State({ timer: { at: 'hidden' } }) d!: State; // error at at: method 'hidden' must be public
  @State({ timer: { delay: 1, at: 'ends' } }) e!: State; // error at at: not both
  @State({ timer: { at: 'ends', cron: '@daily' } }) f!: State; // error at cron: not both
  @State({ timer: { delay: 1, timeZone: 'UTC' } }) g!: State; // error at timeZone: goes with 'cron'
  @State({ defer: ['pay', 'pays'] }) h!: State; // error at 'pays': is not assignable to type '"pay"'

  ends(account: Account) { return account.ends; }
  async soon(_: Account, { now }: Step) { return now + 1000; }
  text() { return '2030-01-01'; }
  foreign({ due }: { due: Date }) { return due; }
  protected hidden() { return 0; }
}
