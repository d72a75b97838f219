/** Limits how much work runs at once. The tenants that wait for a slot take turns, whatever their workflows. */
export class Slots {
  /** In the order of the tenants' turns. */
  private readonly waiting = new Map<string, (() => void)[]>();

  constructor(private free: number) {}

  async run(tenantId: string, work: () => Promise<void>): Promise<void> {
    if (this.free > 0) this.free--;
    else {
      await new Promise<void>((resolve) =>
        this.waiting.set(tenantId, [...(this.waiting.get(tenantId) ?? []), resolve]),
      );
    }
    try {
      await work();
    } finally {
      this.passOn();
    }
  }

  private passOn(): void {
    for (const [tenantId, [next, ...rest]] of this.waiting) {
      this.waiting.delete(tenantId);
      if (rest.length > 0) this.waiting.set(tenantId, rest);
      return next?.();
    }
    this.free++;
  }
}
