import { Flow, Machine, Stage, State, Stepwise, Wizard, Workflow } from 'stemflow';
import { delay } from 'tsyringe';

class Bank { charge() {} }
class BigBank extends Bank { lend() {} }
class Mailer { send() {} }
abstract class Clock { abstract now(): number; }
const RATE = Symbol('rate');

abstract class Billing extends Workflow {
  constructor(readonly bank: Bank, readonly currency: string) { super(); }
  @State() open!: State;
}

@Machine({ id: 'a', initial: 'open', inject: [Bank, 'currency'] }) export class A extends Billing {}
@Machine({ id: 'a', initial: 'open', inject: [BigBank, RATE] }) export class B extends Billing {}
@Machine({ id: 'a', initial: 'open', inject: [delay(() => BigBank), 'currency'] }) export class C extends Billing {}
@Machine({ id: 'a', initial: 'open' }) export class D extends A {}
@Machine({ id: 'a', initial: 'open', inject: [Bank] }) export class E extends Billing {} // error at inject: Source has 1 element(s) but target requires 2
@Machine({ id: 'a', initial: 'open', inject: [Bank, 'a', 'b'] }) export class F extends Billing {} // error at 'b': the constructor has no parameter for this token
@Machine({ id: 'a', initial: 'open', inject: [Mailer, 'currency'] }) export class G extends Billing {} // error at Mailer: 'typeof Mailer' is not assignable to type 'TokenFor<Bank>'
@Machine({ id: 'a', initial: 'open', inject: ['bank', Bank] }) export class H extends Billing {} // error at Bank]: 'TokenFor<string>'
@Machine({ id: 'a', initial: 'open', inject: [delay(() => Mailer), 'a'] }) export class I extends Billing {} // error at delay: 'TokenFor<Bank>'
@Machine({ id: 'a', initial: 'open', inject: [new Bank(), 'a'] }) export class J extends Billing {} // error at new: 'TokenFor<Bank>'

@Stepwise({ id: 'b', inject: [Clock] })
export class Defaults extends Wizard {
  constructor(readonly clock: Clock, readonly retries = 3) { super(); }
}

@Stepwise({ id: 'b', inject: [Bank] }) // error at Bank: the constructor has no parameter for this token
export class NoConstructor extends Wizard {}

@Flow({ id: 'c', route: ['keep'], inject: [Bank, Mailer, Mailer] })
export class Rest<T> extends Workflow<T, T> {
  constructor(readonly bank: Bank, ..._mailers: Mailer[]) { super(); }
  @Stage() keep(item: T) { return item; }
}

@Flow({ id: 'c', route: [], inject: [Mailer] }) // error at Mailer: 'TokenFor<Bank>'
export class WrongFlow extends Workflow {
  constructor(readonly bank: Bank) { super(); }
}

@Flow({ id: 'c', route: [], inject: [] }) // error at inject: Source has 0 element(s) but target requires 1
export class TooFew extends WrongFlow {}

@Machine({ id: 'd', initial: 'open', inject: [BigBank, 'seed'] })
export class Generic<B extends Bank, T> extends Workflow<T> {
  constructor(readonly bank: B, readonly seed: T) { super(); }
  @State() open!: State;
}

@Machine({ id: 'e', initial: 'open' })
export class Overloaded extends Workflow {
  constructor();
  constructor(bank: Bank);
  constructor(readonly bank?: Bank) { super(); }
  @State() open!: State;
}
