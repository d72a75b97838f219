import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, PASSWORD, serverUser } from '../support/postgres-server';
import { until, within } from '../support/wait';

/** Starts a PgBouncer on loopback, in front of the server of `serverUrl`. It has its defaults, but for `settings`. */
export async function startPgBouncer(serverUrl: string, settings: string) {
  const directory = mkdtempSync(join(tmpdir(), 'stemflow-pgbouncer-'));
  const [config, users] = ['pgbouncer.ini', 'users.txt'].map((name) => join(directory, name));
  const port = await freePort();
  chmodSync(directory, 0o755);
  writeFileSync(users, `"postgres" "${PASSWORD}"\n`);
  writeFileSync(
    config,
    [
      '[databases]',
      `* = host=127.0.0.1 port=${new URL(serverUrl).port}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      `auth_file = ${users}`,
      settings,
    ].join('\n'),
  );

  // Debian puts it in a folder that only root has on its path.
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn('pgbouncer', [config], { ...serverUser(), env, stdio: ['ignore', 'ignore', 'pipe'] });
  await once(child, 'spawn').catch((cause) => {
    throw new Error('These tests need PgBouncer. On Debian: apt-get install pgbouncer', { cause });
  });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(child, 'close');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await until(() => log.includes('process up') || child.exitCode !== null, 'PgBouncer to start');
  if (child.exitCode !== null) throw new Error(`PgBouncer did not start:\n${log}`);

  return {
    /** The URL of the same database, through the pooler. */
    inFrontOf: (url: string) => url.replace(/:\d+\//, `:${port}/`),
    async stop() {
      process.off('exit', kill);
      kill();
      await within(ended, 'PgBouncer to stop');
    },
  };
}
