import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPlainRunner, type Framework } from './fake-timers';
import { copyProject, install, LIBSQL } from './project-copy';
import { runCommand } from './run-command';

/** `fakes` is `jest` or `vi`. In Jest, what Node's own modules make comes from another realm than the test's classes. */
const TEST = `
test('runs a saga', async () => {
  fakes.useFakeTimers();
  const route = [
    ['stage', 'flight', { compensate: 'undo' }],
    ['stage', 'hotel', { timeout: '30s', retry: { attempts: 2, backoff: '1h' } }],
  ];
  const spec = { id: 'trip', profile: 'flow', route };
  const values = () => ({ at: new Date(7), bytes: new Uint8Array([1]), seats: new Map([['1A', new Set([2])]]) });
  const undone = [];
  container.registerInstance('flight', (packet, step) => {
    step.inTransaction((tx) => tx.query('INSERT INTO flights VALUES ($1, $2)', [structuredClone(packet.at), packet.bytes]));
    return structuredClone(packet);
  });
  container.registerInstance('hotel', (_, step) => new Promise(() => step.progress(step.attempt)));
  container.registerInstance('undo', (_, result) => void undone.push(result));

  const runner = await testRunner({ workflows: [spec], patience: 50 });
  await runner.query('CREATE TABLE flights (at, bytes)');
  const trip = runner.execution(spec);
  await trip.start({ input: values() });
  await runner.settle();
  await runner.crash();
  await runner.settle();
  expect((await trip.summary()).invocations[0].progress).toBe(2);

  await runner.advance('1d');
  await expect(trip.result()).rejects.toThrow('took longer than 30000 ms');
  await expect(trip.result()).rejects.toBeInstanceOf(Error);
  expect(undone).toEqual([values()]);
  const { rows } = await runner.query('SELECT * FROM flights');
  expect(rows).toEqual([{ at: '1970-01-01T00:00:00.007Z', bytes: Buffer.from([1]) }]);
  expect(await runner.removeFinished(spec, { before: structuredClone(new Date(1)) })).toBe(0);
  expect(fakes.getTimerCount()).toBe(0);
  await runner.close();
});`;

const FRAMEWORKS: Framework[] = [
  { command: ['jest', '--runInBand', '--json'], extension: 'cjs', head: 'const fakes = jest;', load: 'require' },
  {
    command: ['vitest', 'run', '--no-file-parallelism', '--reporter=json'],
    extension: 'mjs',
    head: "import { afterEach, beforeEach, expect, test, vi as fakes } from 'vitest';",
    load: 'await import',
  },
];

/** Runs the test twice in each: with fake timers from before stemflow is loaded, and only from after. */
export function checkTestFrameworks(consumer: string): void {
  const directory = copyProject(consumer, 'testing');
  install(directory, LIBSQL, 'jest@30', 'vitest@4', 'jest-environment-jsdom@30', 'jsdom@26');
  for (const { command, extension, head, load } of FRAMEWORKS) {
    const [name, ...args] = command;
    const imports = `const { testRunner } = ${load}('stemflow/testing'); const { container } = ${load}('tsyringe');`;
    for (const [when, first] of Object.entries({ before: 'fakes.useFakeTimers();', after: '' })) {
      writeFileSync(join(directory, `${name}-${when}.test.${extension}`), [head, first, imports, TEST].join('\n'));
    }
    const report = runCommand(directory, join(directory, 'node_modules/.bin', name), [...args, `${name}-`]);
    expect(JSON.parse(report)).to.include({ numPassedTests: 2, numFailedTests: 0 });
  }
  for (const framework of FRAMEWORKS) checkPlainRunner(directory, framework);
}
