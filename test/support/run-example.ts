import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { WITH_TYPESCRIPT } from './typescript-process';

const ROOT = join(__dirname, '../..');

export interface ExampleRun {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs `examples/<name>/main.ts` in a process of its own, as `npm start` does for a user who is in `from`. */
export function runExample(
  name: string,
  args: readonly string[] = [],
  { from = ROOT, script = 'main.ts', input = '' } = {},
): ExampleRun {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, argumentsOf(name, script, args), {
    ...optionsFrom(from),
    encoding: 'utf8',
    input,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Like `runExample`, for a test that acts while the example runs. */
export function startExample(name: string, args: readonly string[], { from = ROOT } = {}) {
  return spawn(process.execPath, argumentsOf(name, 'main.ts', args), optionsFrom(from));
}

function argumentsOf(name: string, script: string, args: readonly string[]): string[] {
  return [...WITH_TYPESCRIPT, join('examples', name, script), ...args];
}

function optionsFrom(from: string) {
  return { cwd: ROOT, env: { ...process.env, INIT_CWD: from }, timeout: 120_000 };
}
