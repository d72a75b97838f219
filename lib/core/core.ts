import type { DependencyContainer } from 'tsyringe';
import type { Clock } from '../async/clock';
import type { Limits } from '../definition/limits';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { Linker } from './link/linker';
import { Observers } from './observers';
import { BoundedList } from './snapshot/bounded-list';
import type { Transaction } from './transaction';

/** An engine's options, checked, and with the defaults filled in. */
export interface Settings extends Limits {
  readonly container: DependencyContainer;
  readonly tenantId?: string;
  readonly freeze: boolean;
  readonly clock: Clock;
  readonly transaction?: Transaction;
}

/** What all macrosteps of one engine share: its settings, linked workflows and listeners. It keeps no execution. */
export class Core {
  readonly linker: Linker;
  readonly observers: Observers;
  readonly emptyList: BoundedList<never>;

  constructor(
    readonly settings: Settings,
    parent?: Core,
  ) {
    this.linker = new Linker(settings.container, settings);
    this.observers = new Observers(parent?.observers);
    this.emptyList = BoundedList.of(settings.historyLimit);
  }

  /** For calls that store nothing, and so can do without a tenant. */
  optionalTenant(given: unknown): string {
    return (given ?? this.settings.tenantId) === undefined ? '' : this.tenantFor(given);
  }

  tenantFor(given: unknown): string {
    const tenantId = given ?? this.settings.tenantId;
    if (typeof tenantId === 'string' && tenantId !== '') return tenantId;
    const found = tenantId === undefined ? '' : `, and it is ${describeValue(tenantId)}`;
    throw new WorkflowError(
      'missing_tenant_id',
      `tenantId must be a non-empty string${found}. Pass it here, or to new Engine().`,
    );
  }
}
