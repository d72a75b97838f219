import { execFileSync } from 'node:child_process';
import { mkdtempSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ROOT = join(__dirname, '../..');

/** The last release with schema 1, built from this repository's history. */
export function buildSchema1Release() {
  const folder = mkdtempSync(join(tmpdir(), 'stemflow-released-'));
  const files = ['lib', 'package.json', 'tsconfig.json', 'rolldown.config.mjs'];
  const input = execFileSync('git', ['archive', '508e394', ...files], { cwd: ROOT, maxBuffer: 1e8 });
  execFileSync('tar', ['-x'], { cwd: folder, input });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  execFileSync(join(ROOT, 'node_modules/.bin/rolldown'), ['-c', '--logLevel', 'silent'], { cwd: folder });
  const load = (entry) => require(join(folder, 'dist', entry));
  return { ...load('.'), ...load('durable/sqlite'), ...load('durable/postgres') };
}
