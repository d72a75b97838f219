import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { WITH_TYPESCRIPT } from './typescript-process';

const ROOT = join(__dirname, '../..');

export interface ExampleRun {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs `examples/<name>/main.ts` in a process of its own, as `npm start` does for a user who is in `from`. */
export function runExample(name: string, args: readonly string[] = [], { from = ROOT } = {}): ExampleRun {
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [...WITH_TYPESCRIPT, join('examples', name, 'main.ts'), ...args],
    { cwd: ROOT, env: { ...process.env, INIT_CWD: from }, encoding: 'utf8', timeout: 120_000 },
  );
  if (error) throw error;
  return { status, stdout, stderr };
}
