// What mocha sets up once for a whole run. Its workers, and the processes that tests start, inherit the environment.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let janitor: ChildProcess;

/** Every temporary file of the run goes into one folder, so that one removal leaves nothing behind. */
function useOwnTemporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'stemflow-test-'));
  // PostgreSQL may run as another user, who has to reach its data.
  chmodSync(folder, 0o711);
  process.env.TMPDIR = folder;
  // Detached, so that the Ctrl-C that ends the run does not end it too.
  janitor = spawn(process.execPath, [join(__dirname, 'janitor.cjs'), folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'inherit'],
  });
}

export async function mochaGlobalSetup(this: Mocha.Runner) {
  useOwnTemporaryFolder();
  // A serial run is one process, which starts a server only if a test asks for one.
  if (!this.isParallelMode()) return;
  // With this set, Node parses all its certificates at every start, which doubles the cost. These tests need none.
  delete process.env.NODE_EXTRA_CA_CERTS;
  await require('../support/postgres-server').sharePostgresWithWorkers();
}

export async function mochaGlobalTeardown() {
  janitor.stdin.end();
  const [code] = await once(janitor, 'exit');
  if (code !== 0) throw new Error(`Could not clear ${process.env.TMPDIR}.`);
}
