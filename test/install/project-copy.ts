import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runCommand } from './run-command';

export const LIBSQL = `libsql@${require('../../package.json').peerDependencies.libsql}`;

/** A copy of a consumer's project to install more into, so that the other consumers still have no optional package. */
export function copyProject(consumer: string, suffix: string): string {
  const project = dirname(consumer);
  // Beside the original, where the relative path of the tarball still holds.
  const directory = `${project}-${suffix}`;
  for (const name of ['package.json', 'package-lock.json', 'node_modules']) {
    cpSync(join(project, name), join(directory, name), { recursive: true, verbatimSymlinks: true });
  }
  return directory;
}

export function install(directory: string, ...packages: string[]): void {
  runCommand(directory, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages]);
}
