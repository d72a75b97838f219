import { expect } from 'chai';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMPILER_OPTIONS, TOOLS } from './readme-example';
import { runCommand } from './run-command';

const PROGRAM = `import { Engine, loadSpec, type Definition, type Spec, type WrittenSpec } from 'stemflow';
import { container } from 'tsyringe';

const door: WrittenSpec = {
  id: 'door',
  profile: 'fsm',
  initialState: 'shut',
  modifiableStates: ['open'],
  states: { shut: { initial: 'free', states: { free: { on: { push: [{ to: 'open' }] } } } }, open: { on: { push: 'shut' } } },
};
const words: WrittenSpec = {
  id: 'words',
  profile: 'flow',
  route: [['composer', 'split'], ['switch', 'size', { short: [], long: ['stage', 'hang'] }]],
  routing: { size: ['ruler', 'sizeOf'] },
};
// @ts-expect-error A state's own transition has no 'from'.
export const wrong: WrittenSpec = { ...door, states: { a: { on: { go: { from: 'a' } } } } };

// What reads a flat spec sees the same types as ever.
export const specOf = (definition: Definition): Spec => (typeof definition === 'function' ? definition.spec() : definition);
const resolver: string | undefined = loadSpec(JSON.stringify(words)).routing?.size;

container.register('split', { useValue: (text: string) => [text.split(' '), undefined] });
container.register('ruler', { useValue: { sizeOf: (word: string) => (word.length > 3 ? 'long' : 'short') } });
container.register('hang', { useValue: () => new Promise(() => undefined) });

async function main() {
  const engine = new Engine({ tenantId: 'acme' });
  const { runtime } = await engine.handleEvent((await engine.init(door)).runtime, 'push');
  console.log(runtime.currentState, engine.getState(runtime).modifiable, resolver);
  const flow = engine.flow(words);
  console.log((await flow.callAll('one two', { timeout: '1h' })).join());
  console.log(await flow.call('three', { timeout: 1 }).catch((error) => error.code));
}
void main();`;

export function checkSpecFiles(directory: string): void {
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
  writeFileSync(join(directory, 'main.ts'), PROGRAM);
  expect(TOOLS.tsc(directory)).to.equal('open true ruler#sizeOf\none,two\ntimeout\n');

  const stemflow = (...args: string[]) => runCommand(directory, join(directory, '../node_modules/.bin/stemflow'), args);
  const [nested, flat] = ['nested-order.yaml', 'nested-order.flat.json'];
  for (const name of [nested, flat]) copyFileSync(join(__dirname, '../fixtures/specs', name), join(directory, name));
  expect(stemflow('check', '--strict', nested)).to.equal('No problems in 1 workflow.\n');
  expect(stemflow('diagram', nested)).to.equal(stemflow('diagram', flat));
}
