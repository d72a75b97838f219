import { quote } from '../../values/describe-value';
import { count } from '../text/count';
import { plainText } from '../text/plain-text';
import type { StoreReport } from './check-store';
import type { StoreFinding } from './tally';

export function formatStoreReport({ checked, affected, findings }: StoreReport): string[] {
  const summary = `Checked ${count(checked, 'unfinished execution')}, and found errors in ${affected || 'none'}.`;
  return [...findings.flatMap(linesOf), summary].map(plainText);
}

function linesOf({ severity, code, workflow, message, executions, samples }: StoreFinding): string[] {
  const subject = `${count(executions, 'execution')}${workflow === null ? '' : ` of ${quote(workflow)}`}`;
  return [
    `${severity}: ${subject}: ${message} [${code}]`,
    ...samples.map(({ tenantId, executionId }) => `  ${executionId} (tenant ${tenantId})`),
    ...(executions > samples.length ? [`  and ${executions - samples.length} more`] : []),
  ];
}
