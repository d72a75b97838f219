import type { ExecutionKey } from '../../durable/store';
import { SEVERITIES, type Cause } from './cause';

/** The executions of one workflow that have one cause. */
export interface StoreFinding extends Cause {
  readonly severity: (typeof SEVERITIES)[Cause['code']];
  /** `null` where the workflows that are in none of the files are too many to list. */
  readonly workflow: string | null;
  executions: number;
  readonly samples: Omit<ExecutionKey, 'workflow'>[];
}

const MOST_SAMPLES = 5;
/** For each workflow and code, so that a flood of one kind hides no other. */
const MOST_CAUSES = 20;
const LONGEST_MESSAGE = 500;
const OTHERS = 'Further causes of this kind.';

/** Counts executions by cause, in memory that does not grow with the store. */
export class Tally {
  private readonly kinds = new Map<string, Map<string, StoreFinding>>();
  /** An execution's causes come in a row, and it counts once for each finding. */
  private readonly lastCounted = new Map<StoreFinding, ExecutionKey>();

  add(key: ExecutionKey, cause: Cause): void {
    const finding = this.findingFor(key.workflow, cause);
    if (this.lastCounted.get(finding) === key) return;
    this.lastCounted.set(finding, key);
    finding.executions++;
    if (finding.samples.length < MOST_SAMPLES)
      finding.samples.push({ tenantId: key.tenantId, executionId: key.executionId });
  }

  /** Errors first, and among them the most common. */
  findings(): StoreFinding[] {
    const rank = ({ severity }: StoreFinding): number => ['error', 'warning', 'note'].indexOf(severity);
    return [...this.lastCounted.keys()].sort((a, b) => rank(a) - rank(b) || b.executions - a.executions);
  }

  private findingFor(workflow: string, { code, message: whole }: Cause): StoreFinding {
    // The files bound the number of workflows, but not of those that are in none of them.
    const isForeign = code === 'unknown_workflow';
    const kind = isForeign ? code : `${code} ${workflow}`;
    const findings = this.kinds.get(kind) ?? new Map<string, StoreFinding>();
    this.kinds.set(kind, findings);

    const message = whole.slice(0, LONGEST_MESSAGE);
    const own = `${workflow}\n${message}`;
    const isListed = findings.has(own) || findings.size < MOST_CAUSES;
    const name = isListed ? own : OTHERS;
    const finding = findings.get(name) ?? {
      severity: SEVERITIES[code],
      code,
      workflow: isListed || !isForeign ? workflow : null,
      message: isListed ? message : OTHERS,
      executions: 0,
      samples: [],
    };
    findings.set(name, finding);
    return finding;
  }
}
