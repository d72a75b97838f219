import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyProject, install, LIBSQL } from './project-copy';
import { runCommand } from './run-command';

/** The bundler chooses the names of files, so the console's are known by texts of its server and of its page. */
const SOURCE = `const { readFileSync } = require('node:fs');
const loadedTexts = () =>
  ['createConsole takes', 'Nothing is parked'].filter((text) =>
    Object.keys(require.cache).some((file) => file !== __filename && readFileSync(file, 'utf8').includes(text)));

async function main() {
  const { Runner } = require('stemflow');
  const withLibrary = loadedTexts();
  const { createConsole } = require('stemflow/console');
  const withConsole = loadedTexts();

  const { SqliteStore } = require('stemflow/sqlite');
  const door = { id: 'door', profile: 'fsm', initialState: 'shut', states: { shut: {} } };
  const runner = await Runner.open({ store: new SqliteStore('doors.db'), workflows: [door] });
  const handler = createConsole({ runner, authorize: () => ({ user: 'ann', tenants: 'all' }) });
  const served = {};
  for (const path of ['', 'console.js', 'console.css', 'icon.svg', 'api/workflows']) {
    served[path] = await (await handler(new Request('http://localhost/' + path))).text();
  }
  await runner.close();
  console.log(JSON.stringify({ withLibrary, withConsole, served }));
}
main();`;

export function checkConsole(consumer: string): void {
  const directory = copyProject(consumer, 'console');
  install(directory, LIBSQL);
  writeFileSync(join(directory, 'main.cjs'), SOURCE);
  const { withLibrary, withConsole, served } = JSON.parse(runCommand(directory, process.execPath, ['main.cjs']));

  expect(withLibrary).to.eql([]);
  expect(withConsole).to.have.length(2);
  expect(served['']).to.include('src="console.js"');
  expect(served['console.js']).to.include('Nothing is parked');
  expect(served['console.css']).to.include('.top-bar');
  expect(served['icon.svg']).to.include('<svg');
  expect(JSON.parse(served['api/workflows'])[0]).to.include({ id: 'door', running: 0 });
}
