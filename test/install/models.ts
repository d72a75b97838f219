import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMPILER_OPTIONS, TOOLS } from './readme-example';

const PROGRAM = `import { Engine, Event, loadSpec, Machine, ManualClock, replace, State, Workflow } from 'stemflow';
import 'stemflow/with/models';

interface Pet {
  at: { mood: string };
  toy?: string;
}

@Machine({ id: 'cat', initial: 'asleep', field: { get: (pet) => pet.at.mood, set: (pet, mood) => { pet.at.mood = mood; } } })
class Cat extends Workflow<Pet> {
  @State() asleep!: State;
  @State({ timer: { delay: '1h', to: 'asleep', action: 'dropToy' } }) awake!: State;
  @Event({ from: 'asleep', to: 'awake' }) wake!: Event;
  @Event({ from: 'awake' }) play!: Event;

  dropToy({ toy, ...rest }: Pet) {
    return replace(rest);
  }
}

async function main() {
  const clock = new ManualClock();
  const engine = new Engine({ clock });
  const cat: Pet = { at: { mood: 'awake' }, toy: 'ball' };
  console.log(await engine.can(Cat, cat, 'wake'), engine.sync.allowedEvents(Cat, cat).join());
  const actor = await engine.spawn(Cat, { model: cat });
  console.log(actor.runtime.currentState);
  await clock.advance('1h');
  console.log(JSON.stringify(cat));

  const door = { status: 'shut' };
  const spec = loadSpec('{ id: door, profile: fsm, field: status, initialState: shut, states: { shut: {}, ajar: {} }, transitions: { push: { to: ajar } } }');
  await engine.trigger(spec, door, 'push');
  console.log(door.status);
}
void main();`;

export function checkModels(directory: string): void {
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
  writeFileSync(join(directory, 'main.ts'), PROGRAM);
  expect(TOOLS.tsc(directory)).to.equal('false play\nawake\n{"at":{"mood":"asleep"}}\najar\n');
}
