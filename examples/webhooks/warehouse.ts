import { setTimeout as sleep } from 'node:timers/promises';

/** Stands for a slow service. A real one would use `key` to pick each item once, however often it is asked. */
export class Warehouse {
  async pick(_item: string, _key: string, signal: AbortSignal): Promise<void> {
    await sleep(2000, undefined, { signal });
  }
}
