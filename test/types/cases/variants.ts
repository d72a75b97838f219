import { Composer, Done, Engine, Event, Flow, From, Goto, GotoPoint, Machine, Stage, State, Switch, Workflow, fail, type Failure, type Runtime, type Step } from 'stemflow';
import type { EventArgument, PayloadArgument } from 'stemflow';

declare const isProduction: boolean;
const ONWARD = { from: 'a', to: 'b', if: 'isSet' } as const;
const HOOKS: ('touch' | 'grow')[] = ['touch'];

interface Tree { value: number; children: Tree[]; parent?: Tree }
class Account { balance = 0; deposit(amount: number) { return Object.assign(new Account(), { balance: this.balance + amount }); } }

@Machine({ id: 'a', initial: 'a', enabled: () => true, breakpoints: [{ on: 'event', value: 'go' }] })
export class SharedOptions extends Workflow<Tree> {
  client: any;
  @State({ entry: HOOKS, route: HOOKS }) a!: State;
  @State({ timer: isProduction ? { delay: '1h', to: 'a', action: 'touch' } : [] }) b!: State;
  @State({ always: isProduction ? [{ to: 'a', if: 'isSet' }] : [], route: isProduction ? ['touch', 'grow'] : 'touch' }) c!: State;
  @Event(ONWARD) go!: Event;
  @Event({ ...ONWARD, action: isProduction ? 'touch' : ['touch', 'grow'], unless: 'refuses' }) spread!: Event;
  @Event({ transitions: [ONWARD, ...(isProduction ? [] : [{ to: 'a' } as const])] }) listed!: Event;
  @Event({ transitions: (['a', 'b'] as const).map((from) => ({ from, action: 'touch' as const })) }) mapped!: Event;
  isSet(tree: Tree) { return tree.value > 0; }
  refuses(): boolean | Failure { return fail('no'); }
  @Stage() touch(tree: Tree) { return { ...tree, parent: tree }; }
  @Stage() grow(tree: Tree) { return { ...tree, children: [{ value: 1, children: [] }] }; }
}

export class ClassContext extends Workflow<Account> {
  @Event({ action: ['deposit', 'reset'] }) pay!: Event<number>;
  deposit(account: Account, { payload }: Step<number>) { return account.deposit(payload); }
  reset() { return { balance: 0 }; }
}

export class OpenContext extends Workflow<Record<string, number>> {
  @Event({ action: 'count' }) a!: Event;
  @Event({ action: 'label' }) b!: Event; // error at action: gives 'name' a type that does not fit
  count() { return { anything: 1 }; }
  label() { return { name: 'x' }; }
}

@Flow({ id: 'b', route: ['isText', 'wrap', 'skip', 'text', 'measure', 'end'] })
export class IfElse extends Workflow<string> {
  @Goto({ to: 'text' }) isText(word: string) { return word !== ''; }
  @Stage() wrap(word: string) { return { word }; }
  @Goto({ to: 'end' }) skip() { return true; }
  @GotoPoint() text!: GotoPoint;
  @Stage() measure(word: string) { return word.length; }
  @GotoPoint() end!: GotoPoint;
}

@Flow({ id: 'c', route: ['parse', 'flag', 'show', 'pair', 'sum', 'either', 'loose', 'last'] })
export class OddPackets extends Workflow<string, null> {
  @Stage() parse(text: string) { return JSON.parse(text); }
  @Stage() flag(n: number) { return n > 0; }
  @Stage() show(flag: boolean) { return { flag }; }
  @Stage() pair() { return [[1], 2] as [number[], number]; }
  @Stage() sum([list, n]: [number[], number]) { return new Date(list.length + n); }
  either(date: Date): Date;
  either(text: string): string;
  @Stage() either(value: Date | string) { return value; }
  @Stage({ use: 'token' }) loose!: unknown;
  @Stage() last(_: Date) { return null; }
}

@Flow({ id: 'd', route: ['spread', 'kind', 'stop'] })
export class Nested extends Workflow<{ words: string[] }> {
  @Composer() *spread(): Generator<string> { yield ''; } // error at Composer: 'spread' must return [packets, memo]
  @Switch({ a: ['inner'], b: [] }) kind(): 'a' | 'b' { return 'a'; }
  @Switch({ true: ['other'], false: ['stop'] }) inner(word: string) { return word === ''; }
  @From(IfElse) other!: From<IfElse>;
  @Done() stop!: Done;
}

export function send<W extends Workflow, E extends string>(runtime: Runtime<W>, event: EventArgument<W, E>, ...payload: PayloadArgument<W, E>) {
  return new Engine().handleEvent<W, E>(runtime, event, ...payload);
}
