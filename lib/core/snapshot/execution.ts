import { randomUUID } from '../../platform/host';
import type { ParentLink } from '../../execution/child';
import type { CompiledWorkflow } from '../link/compiled-workflow';

/** What never changes in an execution. All its runtimes share one. */
export class Execution {
  /** A merge keeps the context's class, so this is found out once. */
  hasPlainContext: boolean | undefined = undefined;

  constructor(
    readonly workflow: CompiledWorkflow,
    readonly tenantId: string,
    private id: string | undefined,
    readonly meta: Readonly<Record<string, unknown>>,
    readonly parent: ParentLink | undefined = undefined,
  ) {}

  /** Made up when it is first read, since a random id costs more than the rest of a start. */
  get executionId(): string {
    return (this.id ??= randomUUID());
  }
}
