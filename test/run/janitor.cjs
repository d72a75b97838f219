// A process that waits for its input to end, which happens however the run ends, even by kill -9. It then stops the
// PostgreSQL servers that have their data in the run's folder, its one argument, and removes the folder.
const { existsSync, readdirSync, readFileSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const folder = process.argv[2];

/** A server removes this file as the last thing it does. */
async function stopServer(pidFile) {
  try {
    process.kill(Number.parseInt(readFileSync(pidFile, 'utf8')), 'SIGQUIT');
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ESRCH'].includes(error.code)) return;
    throw error;
  }
  for (const deadline = Date.now() + 30_000; existsSync(pidFile); await sleep(20)) {
    if (Date.now() > deadline) throw new Error(`The PostgreSQL server of ${pidFile} did not stop.`);
  }
}

process.stdin.resume().on('close', async () => {
  await Promise.all(readdirSync(folder).map((name) => stopServer(join(folder, name, 'data/postmaster.pid'))));
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
