import { realTime } from '../../async/real-time';

/** Limits how much work runs at once. The tenants that wait for a slot take turns, whatever their workflows. */
export class Slots {
  /** In the order of the tenants' turns. */
  private readonly waiting = new Map<string, (() => void)[]>();

  constructor(private free: number) {}

  get hasFree(): boolean {
    return this.free > 0;
  }

  /** Gives false if no slot came free within `timeout` milliseconds. */
  take(tenantId: string, timeout?: number): Promise<boolean> {
    if (this.takeIfFree()) return Promise.resolve(true);
    return new Promise((resolve) => {
      const take = (): void => {
        realTime.clearTimeout(timer);
        resolve(true);
      };
      const giveUp = (): void => {
        const others = this.waiting.get(tenantId)?.filter((each) => each !== take) ?? [];
        if (others.length > 0) this.waiting.set(tenantId, others);
        else this.waiting.delete(tenantId);
        resolve(false);
      };
      const timer = timeout === undefined ? undefined : realTime.setTimeout(giveUp, timeout);
      this.waiting.set(tenantId, [...(this.waiting.get(tenantId) ?? []), take]);
    });
  }

  takeIfFree(): boolean {
    if (!this.hasFree) return false;
    this.free--;
    return true;
  }

  giveBack(): void {
    for (const [tenantId, [next, ...rest]] of this.waiting) {
      this.waiting.delete(tenantId);
      if (rest.length > 0) this.waiting.set(tenantId, rest);
      return next?.();
    }
    this.free++;
  }
}
