import { spawnSync } from 'node:child_process';

export interface Diagnostic {
  file: string;
  line: number;
  column: number;
  message: string;
}

/** Runs a compiler's command, which is all that every version of TypeScript has in common, and reads what it reports. */
export function diagnosticsOf(tsc: string, project: string, flags: string[] = []): Diagnostic[] {
  const args = [tsc, '-p', project, '--pretty', 'false', ...flags];
  const { status, stdout, stderr, error } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 240_000 });
  if (error) throw error;
  const reports = stdout.split(/\r?\n(?=\S)/).filter((report) => report.trim() !== '');
  if (status !== 0 && reports.length === 0) throw new Error(`${tsc} failed and reported nothing:\n${stderr}`);
  return reports.map((report) => {
    const match = /^(.+?)\((\d+),(\d+)\): error (.*)$/s.exec(report);
    if (!match) throw new Error(`${tsc} said: ${report}`);
    return { file: match[1], line: Number(match[2]), column: Number(match[3]), message: match[4].trimEnd() };
  });
}
