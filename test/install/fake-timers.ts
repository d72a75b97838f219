import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from './run-command';

/** Nothing here advances the fakes, so a wait on one of them fails by the framework's timeout. */
const TESTS = `
const { Engine, ManualClock, Runner, loadSpec } = stemflow;
const lamp = {
  id: 'lamp', profile: 'fsm', initialState: 'off',
  states: { off: {}, on: { timer: { delay: '1h', to: 'off' } }, broken: { type: 'final' } },
  transitions: { light: { from: 'off', to: 'on' }, drop: { from: 'on', to: 'broken' } },
};
const ids = { tenantId: 'home', executionId: 'hall' };
const runners = [];
let file;

async function open(options) {
  runners.push(await Runner.open({ store: new SqliteStore(file), workflows: [lamp], ...options }));
  return runners.at(-1);
}

afterEach(() => Promise.all(runners.splice(0).map((runner) => runner.close())));

beforeEach(() => {
  fakes.useFakeTimers();
  file = 'lamps-' + Math.random() + '.db';
});

test('sends, queues and fires a timer on SQLite', async () => {
  const clock = new ManualClock();
  const runner = await open({ engine: new Engine({ clock }) });
  const hall = runner.execution(lamp, ids);
  await hall.start();
  expect((await hall.send('light')).runtime.currentState).toBe('on');
  await clock.advance('1h');
  expect(await runner.handleDue()).toBe(1);
  await hall.enqueue('light');
  expect(await runner.handleDue()).toBe(1);
  expect((await hall.get()).currentState).toBe('on');
  await runner.close();
  expect(fakes.getTimerCount()).toBe(0);
});

test('works on what another runner queues, which waits for the end', async () => {
  const [worker, caller] = [await open(), await open()];
  worker.work();
  const hall = caller.execution(lamp, ids);
  await hall.start();
  await hall.enqueue('light');
  await hall.enqueue('drop');
  await hall.result();
  expect((await hall.get()).currentState).toBe('broken');
});

test('runs a durable flow whose stage has a signal and a query', async () => {
  const flow = { id: 'flow', profile: 'flow', route: [['stage', 'ask', { timeout: '1m' }]] };
  container.registerInstance('ask', (packet, step) => {
    step.inTransaction((tx) => tx.query("SELECT 'text'"));
    return [packet, step.signal.aborted];
  });
  const runner = await open({ workflows: [flow] });
  const execution = runner.execution(flow, ids);
  await execution.start({ input: 1 });
  await runner.handleDue();
  expect(await execution.result()).toEqual([1, false]);
});

test('advances the manual clock of an actor', async () => {
  const clock = new ManualClock();
  const context = { pattern: /a/g, view: new DataView(new ArrayBuffer(2), 1) };
  const actor = await new Engine({ clock, tenantId: 'home' }).spawn(lamp, { context });
  await actor.send('light');
  await clock.advance('59m');
  expect(actor.runtime.currentState).toBe('on');
  await clock.advance('1m');
  expect(actor.runtime.currentState).toBe('off');
  await actor.stop();
});

test('reads a spec in YAML', () => {
  expect(loadSpec(Buffer.from('id: a\\nprofile: flow\\nroute: [tbd, later]')).id).toBe('a');
});`;

export interface Framework {
  command: string[];
  extension: string;
  head: string;
  load: string;
}

/** Runs the tests in Node and in jsdom, with fake timers from before stemflow is loaded, and only from after. */
export function checkPlainRunner(
  directory: string,
  { command: [name, ...args], extension, head, load }: Framework,
): void {
  const imports = `const stemflow = ${load}('stemflow'); const { SqliteStore } = ${load}('stemflow/sqlite');
    const { container } = ${load}('tsyringe');`;
  for (const environment of ['node', 'jsdom']) {
    for (const [when, first] of Object.entries({ before: 'fakes.useFakeTimers();', after: '' })) {
      const source = [`/** @${name}-environment ${environment} */`, head, first, imports, TESTS].join('\n');
      writeFileSync(join(directory, `plain_${name}_${environment}_${when}.test.${extension}`), source);
    }
  }
  const report = runCommand(directory, join(directory, 'node_modules/.bin', name), [...args, `plain_${name}_`]);
  expect(JSON.parse(report)).to.include({ numPassedTests: 20, numFailedTests: 0 });
}
