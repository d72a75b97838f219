import { spawnSync } from 'node:child_process';

/** Runs a command to its end and gives what it printed. If it fails, the error holds all of its output. */
export function runCommand(
  cwd: string,
  command: string,
  args: readonly string[],
  timeout = 300_000,
  env = process.env,
): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout, env });
  if (status === 0 && !error) return stdout;
  const why = error?.message ?? `exit code ${status}`;
  throw new Error(`${[command, ...args].join(' ')} failed (${why}):\n${stdout ?? ''}${stderr ?? ''}`);
}
