import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyProject, install } from './project-copy';
import { COMPILER_OPTIONS } from './readme-example';
import { runCommand } from './run-command';
import { binOf, TSC } from './working-tree';

const { devDependencies } = require('../../package.json');

const SCHEMAS = `import { type } from 'arktype';
import * as v from 'valibot';
import { z } from 'zod';

export const Zod = z.object({ amount: z.string().regex(/^\\d+$/).transform(Number), at: z.date().optional() });
export const Valibot = v.object({ amount: v.pipe(v.string(), v.digits(), v.transform(Number)) });
export const Arktype = type({ amount: 'string.integer.parse' });`;

const MAIN = `import { createRequire } from 'node:module';
import { Engine, Event, Machine, State, Workflow, type Step } from 'stemflow';
import { Arktype, Valibot, Zod } from './schemas.js';

@Machine({ id: 'till', initial: 'open' })
class Till extends Workflow<{ total: number }> {
  @State({ defer: 'later' }) open!: State;
  @State() closed!: State;
  @Event({ payload: Zod, action: 'add' }) zod!: Event<typeof Zod>;
  @Event({ payload: Valibot, action: 'add' }) valibot!: Event<typeof Valibot>;
  @Event({ payload: Arktype, action: 'add' }) arktype!: Event<typeof Arktype>;
  @Event({ from: 'closed', payload: Zod }) later!: Event<typeof Zod>;
  add({ total }: { total: number }, { payload }: Step<{ amount: number }>) {
    return { total: total + payload.amount };
  }
}

const engine = new Engine({ tenantId: 'acme' });
let { runtime } = await engine.init(Till, { context: { total: 0 } });
for (const event of ['zod', 'valibot', 'arktype'] as const) {
  ({ runtime } = await engine.handleEvent(runtime, event, { amount: '2' }));
  // @ts-expect-error: callers send the input.
  const refused = await engine.handleEvent(runtime, event, { amount: 2 });
  if (refused.status === 'error') console.log(runtime.context.total, Object.keys(refused.error.fields ?? {}));
}
engine.checkpoint((await engine.handleEvent(runtime, 'later', { amount: '1', at: new Date() })).runtime);
console.log(Object.keys(createRequire(import.meta.url).cache).filter((path) => /node_modules.class-/.test(path)));`;

const SETUP = `import { container } from 'tsyringe';
import { Arktype, Valibot, Zod } from './schemas.js';

for (const [name, useValue] of Object.entries({ Arktype, Valibot, Zod })) container.register<unknown>(name, { useValue });`;

const SPEC = {
  id: 'form',
  profile: 'stepwise',
  states: { a: { payload: 'Zod' }, b: { payload: 'Valibot' }, c: { payload: 'Arktype' }, end: { type: 'final' } },
};

export function checkSchemas(consumer: string): void {
  const directory = copyProject(consumer, 'schemas');
  const libraries = ['zod', 'valibot', 'arktype', '@types/node'];
  install(directory, ...libraries.map((name) => `${name}@${devDependencies[name]}`));
  runCommand(directory, 'npm', ['pkg', 'set', 'type=module']);
  const compilerOptions = { ...COMPILER_OPTIONS, module: 'nodenext', types: ['node'], skipLibCheck: true };
  const files = {
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'schemas.ts': SCHEMAS,
    'main.ts': MAIN,
    'setup.ts': SETUP,
    'form.json': JSON.stringify(SPEC),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
  runCommand(directory, process.execPath, [TSC, '--outDir', 'built']);
  const totals = "2 [ 'amount' ]\n4 [ 'amount' ]\n6 [ 'amount' ]\n";
  expect(runCommand(directory, process.execPath, ['built/main.js'])).to.equal(`${totals}[]\n`);

  // The browser build, run on Node: it needs its own import for schemas, and none for class-validator.
  const page = MAIN.split('\n').slice(1, -2).join('\n');
  writeFileSync(join(directory, 'page.ts'), page);
  runCommand(directory, binOf('esbuild'), ['page.ts', '--bundle', '--format=esm', '--outfile=built/page.js']);
  expect(readFileSync(join(directory, 'built/page.js'), 'utf8')).not.to.include('node_modules/class-validator');
  expect(runCommand(directory, process.execPath, ['built/page.js'])).to.equal(totals);

  const events = ['1', '2', '37'].map((amount) => `next=${JSON.stringify({ amount })}`);
  const args = ['run', 'form.json', ...events, '--setup', 'built/setup.js', '--show-context'];
  expect(runCommand(directory, join(directory, 'node_modules/.bin/stemflow'), args)).to.match(/amount"?: ?37\b/);
}
