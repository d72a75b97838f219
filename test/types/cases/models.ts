import { Engine, Event, Machine, State, Workflow, type ContextOf, type Definition, type EventArgument, type Runtime, type Spec, type StateOf } from 'stemflow';

interface Pet { meals: number; at: { mood?: 'asleep' | 'awake' } }

@Machine({ id: 'cat', initial: 'asleep', field: { get: (pet) => pet.at.mood, set: (pet, mood) => { pet.at.mood = mood; } } })
class Cat extends Workflow<Pet> {
  @State() asleep!: State;
  @State() awake!: State;
  @Event({ to: 'awake' }) wake!: Event;
  @Event() feed!: Event<{ grams: number }>;
}

@Machine({ id: 'a', initial: 'a', field: { get: (row: { csv: string }) => row.csv.split(','), set: (row: { csv: string }, state: string | string[]) => { row.csv = String(state); } } })
export class Undeclared extends Workflow { @State() a!: State; }

@Machine({ id: 'b', initial: 'a', field: { get: (pet) => pet.mod, set: () => {} } }) // error at mod: 'mod' does not exist on type 'Pet'
export class Misspelt extends Workflow<Pet> { @State() a!: State; }

@Machine({ id: 'c', initial: 'a', field: { get: (pet) => pet.at.mood, set: (pet, mood) => { pet.at.mood = mood; } } }) // error at pet.at.mood: '"a"' is not assignable
export class OtherStates extends Workflow<Pet> { @State() a!: State; }

@Machine({ id: 'd', initial: 'a', field: { get: () => 'a' } }) // error at field: 'set' is missing
export class Half extends Workflow<Pet> { @State() a!: State; }

declare const engine: Engine, pet: Pet, spec: Spec, runtime: Runtime<Cat>, name: string;

export const specs: Spec[] = [{ ...spec, field: 'status' }, { ...spec, field: { get: 'read', set: 'write' } }];

export async function asking() {
  (await engine.can(Cat, pet, 'wake')) satisfies boolean;
  engine.sync.can(Cat, pet, 'feed', { grams: 1 }) satisfies boolean;
  await engine.can(Cat, pet, 'feed');
  await engine.can(Cat, pet, name);
  await engine.can(spec, { anything: 1 }, 'anything');
  await engine.can({ id: 'a', profile: 'fsm' }, {}, 'anything', 1);
  (await engine.allowedEvents(Cat, pet)) satisfies ('wake' | 'feed')[];
  engine.sync.allowedEvents(Cat, pet) satisfies ('wake' | 'feed')[];
  await engine.can(Cat, pet, 'wak'); // error at 'wak': '"wak"' is not assignable
  engine.sync.can(Cat, pet, 'wak'); // error at 'wak': '"wak"' is not assignable
  await engine.can(Cat, pet, 'feed', { grams: '1' }); // error at grams: 'string' is not assignable to type 'number'
  await engine.can(Cat, { ...pet, meals: '1' }, 'wake'); // error at meals: 'string' is not assignable to type 'number'
  await engine.allowedEvents(Cat, { meals: 1 }); // error at {: 'at' is missing
}

export async function askingARuntime<W extends Workflow, R extends Runtime<Cat>>(open: Runtime<W>, narrower: R, ...args: Parameters<Engine['can']>) {
  await engine.can<Cat, 'feed'>(runtime, 'feed', { grams: 1 });
  await engine.can(open, name);
  await engine.can(narrower, 'feed', { grams: 1 });
  await engine.can(...args);
  (await engine.allowedEvents(runtime)) satisfies ('wake' | 'feed')[];
  await engine.allowedEvents(open);
  engine.can satisfies (runtime: Runtime<Cat>, event: 'wake') => Promise<boolean>;
  engine.sync.allowedEvents satisfies (runtime: Runtime) => string[];
}

export async function askingAnyModel<W extends Workflow>(definition: Definition<W>, model: ContextOf<W> & object, untyped: any) {
  await engine.can(untyped, 'wake');
  await engine.can(untyped, untyped, 'wake');
  await engine.can(definition, model, name);
  return engine.allowedEvents(definition, model);
}

export async function spawning() {
  const cat = await engine.spawn(Cat, { model: pet, tenantId: 'acme', executionId: '1', meta: {} });
  cat.runtime.currentState satisfies StateOf<Cat>;
  await engine.spawn(spec, { model: pet });
  await engine.spawn(Cat, { model: { ...pet, meals: '1' } }); // error at meals: 'string' is not assignable to type 'number'
  await engine.spawn(Cat, { model: pet, context: pet }); // error at context: 'context' does not exist
  await engine.spawn(Cat, { model: pet, checkpoint: '{}' }); // error at {: is not assignable
}

export class Sorting extends Engine {
  override async allowedEvents<W extends Workflow>(of: Runtime<W>) { return (await super.allowedEvents(of)).sort(); }
  override async can<W extends Workflow, E extends string>(of: Runtime<W>, event: EventArgument<W, E>) { return super.can(of, event); }
}

engine.sync.allowedEvents = <W extends Workflow>(of: Runtime<W>) => new Engine().sync.allowedEvents(of);
void engine.allowedEvents(runtime, pet); // error at runtime: is not assignable

export class Logging extends Engine {
  override can(...args: Parameters<Engine['can']>) { return super.can(...args); }
  override allowedEvents<W extends Workflow>(of: Runtime<W>) { return super.allowedEvents(of); }
}

export class Lenient extends Engine {
  override async can<W extends Workflow>(of: Runtime<W>, event: string, payload?: unknown) { return payload !== null && !of.done && event !== ''; }
}
