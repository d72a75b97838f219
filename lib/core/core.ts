import { Conversions } from '../checkpoint/conversions';
import type { Settings } from '../engine/settings';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { Linker } from './link/linker';
import { Observers } from './observers';
import { Trail } from './snapshot/trail';

/** What an engine's faces (async, sync, actors, a runner) have in common. */
export class Core {
  readonly linker: Linker;
  readonly observers: Observers;
  readonly conversions: Conversions;
  readonly emptyTrail: Trail<never>;

  constructor(
    readonly settings: Settings,
    parent?: Core,
  ) {
    this.linker = new Linker(settings.container, settings);
    this.observers = new Observers(parent?.observers);
    this.conversions = parent?.conversions ?? new Conversions(settings.classes);
    this.emptyTrail = Trail.of(settings.historyLimit);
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
