import { Composer, Engine, Event, Flow, Goto, GotoPoint, Machine, PlugWith, Stage, State, Stepwise, Switch, Wizard, Workflow, type Composed, type Step } from 'stemflow';

interface Doc { approvals: number }

abstract class Approval<C extends Doc, P = undefined> extends Workflow<C> {
  defaults!: C;
  abstract rejected: State;
  @State({ route: ['touch', 'size', 'touch'], entry: 'count' }) draft!: State;
  @State({ always: { to: 'rejected', if: ['isStale', 'isReady'] } }) approved!: State;
  @Event({ from: 'draft', to: 'approved', if: 'isReady', action: ['count', 'change', 'record'] }) approve!: Event<P>;
  @Event({ to: 'aproved' }) typo!: Event; // error at to: Did you mean '"approved"'?
  @Stage() touch(doc: C) { return doc; }
  @Switch({ few: [], many: ['touch'] }) size(doc: C) { return doc.approvals > 1 ? 'many' : 'few'; }
  abstract isReady(doc: C): boolean;
  isStale(doc: Doc) { return doc.approvals < 0; }
  count(doc: C) { return { approvals: doc.approvals + 1 }; }
  change(doc: C): Partial<C> { return doc; }
  record(doc: C, step: Step<P>) { return { ...doc, approvals: Number(step.payload) }; }
}

interface Contract extends Doc { signed: boolean }

@Machine({ id: 'a', initial: 'draft' })
export class Contracts extends Approval<Contract, number> {
  constructor(readonly clock: Date) { super(); }
  @State() rejected!: State;
  @State({ exit: 'count', route: ['touch', 'size'] }) override draft: State = undefined!;
  @Event({ from: 'approved', to: 'draft', unless: 'isReady' }) reopen!: Event;
  isReady(contract: Contract) { return contract.signed; }
  override count(contract: Contract) { return { approvals: contract.approvals + 2, signed: true }; }
}

@Machine({ id: 'b', initial: 'archived' })
export class Archive extends Contracts {
  @State({ entry: 'count' }) archived!: State;
  @Event({ action: 'wrong' }) purge!: Event; // error at action: returns 'singed', which is not a field of the context
  wrong() { return { singed: true }; }
}

class Wrap<T> { plug(item: T) { return item; } unplug(item: T) { return item; } }

@Flow({ id: 'c', route: ['again', 'wrapped', 'isOpen', 'batch'] })
export class Batches<T extends { id: string }, Key extends 'a' | 'b' = 'a'> extends Workflow<T, T[]> {
  @GotoPoint() again!: GotoPoint;
  @PlugWith({ route: ['check'] }) wrapped!: Wrap<T>;
  @Stage() async check(item: T) { return item; }
  @Goto({ to: 'again' }) isOpen(item: T) { return item.id === ''; }
  @Switch({ a: [], b: ['check'] }) pick(item: T): Key { throw new Error(item.id); }
  @Composer({ memo: [], flush: 'rest' }) batch(item: T, held: T[]): Composed<T[], T[]> { return [[], [...held, item]]; }
  rest(held: T[]) { return [held]; }
}

class Email { email!: string; }

@Stepwise({ id: 'd' })
export class Form<A extends { email?: string }> extends Wizard<A> {
  @State({ payload: Email, skipIf: 'isKnown', triggers: 'next' }) contact!: State;
  @Event({ payload: Email }) amend!: Event<Email>;
  @Event() fill!: Event<Partial<A>>;
  isKnown(answers: A) { return answers.email !== undefined; }
}

export function cancellable<C extends Doc>() {
  @Machine({ id: 'e', initial: 'open' })
  class Cancellable extends Workflow<C> {
    @State({ entry: 'keep', route: ['keep'] }) open!: State;
    @Stage() keep(doc: C) { return doc; }
  }
  @Flow({ id: 'f', route: ['keep', 'keep'] })
  class Keeps extends Workflow<C, C> {
    @Stage() keep(doc: C) { return doc; }
  }
  return [Cancellable, Keeps];
}

export async function calls(engine: Engine) {
  const { runtime } = await engine.init(Archive, { context: { approvals: 0, signed: false } });
  await engine.handleEvent(runtime, 'approve', 1);
  await engine.handleEvent(runtime, 'reopen');
  await engine.handleEvent(runtime, 'approve', 'one'); // error at 'one': not assignable to parameter of type 'number'
}

export abstract class OpenEverywhere<C, Item, Memo, P extends object> extends Workflow<C> {
  abstract only: (context: C) => boolean;
  abstract step: { call(item: Item): Item };
  @State({ route: ['items', 'step', 'isDone', 'gather', 'patch'], always: { if: 'only', action: 'patch' } }) a!: State;
  @Event({ if: 'accepts', action: 'either' }) b!: Event<P>;
  @Composer() items(context: C) { return [this.itemsOf(context), undefined]; }
  @Goto({ to: 'again' }) async isDone(item: Item) { return item === null; }
  @GotoPoint() again!: GotoPoint;
  @Composer({ memo: undefined, flush: 'rest' }) gather(item: Item, memo?: Memo) { return [[], memo]; }
  @Stage() patch(context: C) { return { ...context }; }
  abstract rest(memo?: Memo): C[];
  abstract itemsOf(context: C): Item[];
  abstract accepts(context: Readonly<C>, step: Step<P>): Promise<boolean>;
  abstract either(context: C, step: Step<Partial<P>>): Promise<Partial<C> | undefined>;
}
