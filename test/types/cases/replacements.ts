import { Event, replace, Stage, State, wait, Workflow, type Replacement } from 'stemflow';

interface Cart { readonly id: string; total: number; status: 'open' | 'paid'; tags: string[]; coupon?: string }
declare const some: Partial<Cart>;

export class Replacements extends Workflow<Cart> {
  @Event({ action: ['drop', 'whole', 'literal', 'annotated', 'either', 'open'] }) a!: Event;
  @State({ entry: 'waits', route: ['dropStage', 'double'] }) b!: State;

  @Event({ action: 'lacks' }) c!: Event; // error at action: hook 'lacks' replaces the context with one that lacks 'total'
  @Event({ after: 'lacksReadonly' }) d!: Event; // error at after: one that lacks 'id'
  @State({ exit: 'wrongType' }) e!: State; // error at exit: gives 'status' a type that does not fit
  @State({ entry: 'stray' }) f!: State; // error at entry: returns 'totl', which is not a field
  @State({ entry: 'waitsWrongly' }) g!: State; // error at entry: one that lacks 'total'
  @Event({ action: 'partial' }) h!: Event; // error at action: one that lacks
  @State({ route: ['lackingStage'] }) i!: State; // error at 'lackingStage': one that lacks 'total'
  @State({ invoke: { route: ['dropStage'] } }) j!: State; // error at 'dropStage': returns replace(), which an invoked route cannot do

  drop({ coupon: _, ...rest }: Cart) { return replace(rest); }
  async whole(cart: Cart) { return replace(cart); }
  literal() { return replace({ id: 'a', total: 0, status: 'open', tags: ['new'] }); }
  annotated(): Replacement<Cart> { return replace({ id: 'a', total: 0, status: 'open', tags: ['new'] }); }
  either(cart: Cart) { return cart.total > 0 ? { total: 0 } : replace(cart); }
  open(cart: object) { return replace(Object.fromEntries(Object.entries(cart))); }
  waits({ coupon: _, ...rest }: Cart) { return wait('mail', replace(rest)); }
  @Stage() dropStage({ coupon: _, ...rest }: Cart) { return replace(rest); }
  @Stage() double({ total }: Cart) { return { total: total * 2 }; }

  lacks({ total: _, ...rest }: Cart) { return replace(rest); }
  lacksReadonly({ id: _, ...rest }: Cart) { return replace(rest); }
  wrongType(cart: Cart) { return replace({ ...cart, status: 'payd' }); }
  stray(cart: Cart) { return replace({ ...cart, totl: 1 }); }
  waitsWrongly({ total: _, ...rest }: Cart) { return wait('mail', replace(rest)); }
  partial() { return replace(some); }
  @Stage() lackingStage({ total: _, ...rest }: Cart) { return replace(rest); }
  nothing() { return replace(undefined); } // error at undefined: not assignable to parameter of type 'object'
}

class Entity { total = 0; coupon?: string; get isFree() { return this.total === 0; } save() {} }

export class OfAClass extends Workflow<Entity> {
  @Event({ action: ['drop', 'fresh'] }) a!: Event;
  @Event({ action: 'empty' }) b!: Event; // error at action: one that lacks 'total'
  drop({ coupon: _, ...rest }: Entity) { return replace(rest); }
  fresh() { return replace(new Entity()); }
  empty() { return replace({}); }
}

export class OfAUnion extends Workflow<{ kind: 'card'; last4: string } | { kind: 'cash'; change: number }> {
  @Event({ action: 'toCash' }) a!: Event;
  @Event({ action: 'mixed' }) b!: Event; // error at action: hook 'mixed'
  toCash() { return replace({ kind: 'cash', change: 0 }); }
  mixed() { return replace({ kind: 'cash', last4: '1234' }); }
}

export class Generic<Context extends { coupon?: string }> extends Workflow<Context> {
  @Event({ action: 'drop' }) a!: Event;
  drop({ coupon: _, ...rest }: Context) { return replace(rest); }
}
