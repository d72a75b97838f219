import type { DueExecution, DueWork, WorkflowVersion } from './store';

/** Where the two searches for tenants go on, in one workflow. */
interface Search {
  afterTime?: number;
  afterName?: string;
}

/**
 * Chooses what to work on next. The tenants that have work due take turns, one execution each, and a tenant's longest
 * due goes first. What a choice costs does not grow with the backlog or with the number of tenants.
 */
export class TenantTurns {
  /** The tenants that may have work due, in the order of their turns. */
  private readonly tenants = new Set<string>();
  private readonly searches: Map<WorkflowVersion, Search>;

  constructor(
    private readonly work: DueWork,
    private readonly workflows: readonly WorkflowVersion[],
  ) {
    this.searches = new Map(workflows.map((workflow) => [workflow, {}]));
  }

  /** Up to `count` executions that are due at `now`, leaving out those whose ids are `excluded`. */
  async take(count: number, now: number, excluded: ReadonlySet<number>): Promise<DueExecution[]> {
    const searches = [...this.searches.values()];
    const isFromStart = searches.every(({ afterTime }) => afterTime === undefined);
    await this.findTenants(now);
    const taken = await this.takeInTurn(count, now, excluded);
    if (taken.length > 0 || isFromStart) return taken;
    // Only a search from the start shows that nothing is due.
    for (const search of searches) search.afterTime = undefined;
    return this.take(count, now, excluded);
  }

  /**
   * A search by time is slow to get past one tenant's backlog, and a search by name is slow to get past many tenants
   * with only distant timers. So each call takes both a page further, unless the first page by time holds all.
   */
  private async findTenants(now: number): Promise<void> {
    for (const [workflow, search] of this.searches) {
      const { afterTime, afterName } = search;
      const byTime = await this.work.tenantsByTime(workflow, now, afterTime);
      search.afterTime = byTime.next;
      for (const tenantId of byTime.tenants) this.tenants.add(tenantId);
      if (afterTime === undefined && byTime.next === undefined) continue;

      const byName = await this.work.tenantsByName(workflow, now, afterName);
      search.afterName = byName.next;
      for (const tenantId of byName.tenants) this.tenants.add(tenantId);
    }
  }

  private async takeInTurn(count: number, now: number, excluded: ReadonlySet<number>): Promise<DueExecution[]> {
    const taken: DueExecution[] = [];
    const lines = new Map<string, DueExecution[]>();
    // The loop also visits what is added to the set meanwhile, so it goes round until no tenant has more.
    for (const tenantId of this.tenants) {
      const line = lines.get(tenantId) ?? (await this.longestDue(tenantId, now, count - taken.length, excluded));
      lines.set(tenantId, line);
      this.tenants.delete(tenantId);
      const next = line.shift();
      if (next === undefined) continue;
      this.tenants.add(tenantId);
      if (taken.push(next) === count) break;
    }
    return taken;
  }

  private async longestDue(
    tenantId: string,
    now: number,
    count: number,
    excluded: ReadonlySet<number>,
  ): Promise<DueExecution[]> {
    const due: DueExecution[] = [];
    for (const workflow of this.workflows) {
      due.push(...(await this.work.page(workflow, { tenantId, until: now, limit: count + excluded.size })));
    }
    return due.filter(({ id }) => !excluded.has(id)).sort((a, b) => a.dueAt - b.dueAt);
  }
}
