import type { Position, Problem } from '../errors/problem';
import { shownPath } from './files';
import type { WarningCode } from './warnings/warning';

export interface Location extends Position {
  readonly file: string;
}

/** An error or a warning at its place in a file. `check --json` prints these. */
export interface Finding extends Location {
  readonly severity: 'error' | 'warning';
  readonly code: Problem['code'] | WarningCode;
  /** The name of the class, or the id of the spec. `null` for a spec file that could not be read as one. */
  readonly workflow: string | null;
  readonly path: string;
  readonly message: string;
}

export function findingAt(
  { file, line, column }: Location,
  severity: Finding['severity'],
  workflow: Finding['workflow'],
  { code, path, message }: Pick<Finding, 'code' | 'path' | 'message'>,
): Finding {
  return { file: shownPath(file), line, column, severity, code, workflow, path, message };
}

/** By file and line. A mistake in a base class is there once, however many classes inherit it. */
export function inReadingOrder(findings: readonly Finding[]): Finding[] {
  const distinct = new Map<string, Finding>();
  for (const each of findings) {
    const key = [each.file, each.line, each.column, each.path, each.message].join('\n');
    if (!distinct.has(key)) distinct.set(key, each);
  }
  return [...distinct.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
}

export function formatLocation({ file, line, column }: Location): string {
  return `${shownPath(file)}:${line}:${column}`;
}

export function formatFinding(finding: Finding): string {
  const { severity, code, workflow, path, message } = finding;
  const place = workflow === null ? path : path.replace(/^(?:states|transitions|members)(?=[.[])\.?/, '');
  const subject = [workflow, place].filter(Boolean).join(place.startsWith('[') ? '' : '.');
  return `${formatLocation(finding)}: ${severity}: ${subject && `${subject}: `}${message} [${code}]`;
}
