import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyProject, install, LIBSQL } from './project-copy';
import { runCommand } from './run-command';
import { TSC } from './working-tree';

/** Each run flips the lamp that the last one left. */
const SOURCE = `import { Event, Machine, Runner, State, Workflow, WorkflowError } from 'stemflow';
import { SqliteStore, type SqliteOptions } from 'stemflow/sqlite';

@Machine({ id: 'lamp', initial: 'off' })
class Lamp extends Workflow {
  @State() off!: State;
  @State() on!: State;
  @Event({ transitions: [{ from: 'off', to: 'on' }, { from: 'on', to: 'off' }] }) flip!: Event;
}

async function main(options: SqliteOptions): Promise<void> {
  const runner = await Runner.open({ store: new SqliteStore('lamps.db', options), workflows: [Lamp] });
  const lamp = runner.execution(Lamp, { tenantId: 'home', executionId: 'hall' });
  if ((await lamp.get()) === undefined) await lamp.start();
  console.log((await lamp.send('flip')).runtime.currentState);
  await runner.close();
}

main({ busyTimeout: '1s' }).catch((error: unknown) => {
  if (!(error instanceof WorkflowError)) throw error;
  console.log(error.code, error.message);
});`;

export function checkSqlite(consumer: string, compilerOptions: object): void {
  const directory = copyProject(consumer, 'sqlite');
  const run = (): string => runCommand(directory, process.execPath, ['main.js']);
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  writeFileSync(join(directory, 'main.ts'), SOURCE);
  runCommand(directory, process.execPath, [TSC]);
  expect(run()).to.equal('missing_package SqliteStore needs the package libsql. Run: npm install libsql\n');

  install(directory, LIBSQL);
  expect([run(), run()]).to.eql(['on\n', 'off\n']);
  const args = ['executions', 'list', 'lamp', '--tenant', 'home', '--store', 'lamps.db'];
  expect(runCommand(directory, join(directory, 'node_modules/.bin/stemflow'), args)).to.match(/hall +active +off/);
}
