import { setTimeout as sleep } from 'node:timers/promises';
import type { Runner } from 'stemflow';
import { oneIn, oneOf, TENANTS } from './samples';
import type { Scenario } from './scenarios';

/** Of one workflow. Once so many are parked, no more unlucky ones arrive. */
const MOST_PARKED = 6;

/** Of one workflow, so that a visitor always finds some to send an event to. */
const LEFT_WAITING = 5;

/** Plays the scenarios. It reads from the store what to do next, so it copes with whatever is done in the console. */
export class Traffic {
  private serial = 10_000;

  constructor(
    private readonly runner: Runner,
    private readonly scenarios: readonly Scenario[],
  ) {}

  /** Starts executions, and moves each of them a part of the way. */
  async fill(): Promise<void> {
    for (const scenario of this.scenarios) {
      for (let index = 0; index < (scenario.arrivals?.count ?? 0); index++) {
        await this.arrive(scenario, index < 2 || index % 25 === 8);
      }
    }
    for (let round = 0; round < 3; round++) {
      await this.runner.handleDue();
      for (const scenario of this.scenarios)
        await this.move(scenario, (waiting) => waiting.filter((_, at) => at < 2 || oneIn(2)));
    }
    await this.runner.handleDue();
  }

  /** Four times a second, one workflow has its turn. */
  async run(signal: AbortSignal): Promise<void> {
    for (let turn = 0; !signal.aborted; turn++, await sleep(250)) {
      const scenario = this.scenarios[turn % this.scenarios.length] as Scenario;
      const { running, parked } = await this.runner.countAcrossTenants(scenario.workflow);
      if (running < (scenario.arrivals?.count ?? 0) && oneIn(2))
        await this.arrive(scenario, parked < MOST_PARKED && oneIn(12));
      await this.move(scenario, (waiting) => (waiting.length <= LEFT_WAITING ? [] : [oneOf(waiting)]));
    }
  }

  private async arrive({ workflow, arrivals }: Scenario, isUnlucky: boolean): Promise<void> {
    const executionId = `${arrivals?.prefix}-${++this.serial}`;
    await arrivals?.start(this.runner.execution(workflow, { tenantId: oneOf(TENANTS), executionId }), isUnlucky);
  }

  private async move({ workflow, moves }: Scenario, choose: <Item>(waiting: Item[]) => Item[]): Promise<void> {
    const waiting = new Map<string, () => Promise<unknown>>();
    for (const [state, move] of Object.entries(moves)) {
      const { items } = await this.runner.listAcrossTenants(workflow, { state, limit: 200 });
      for (const { tenantId, executionId, queued, done, trouble } of items) {
        if (queued > 0 || done || trouble !== undefined) continue;
        waiting.set(executionId, () => move(this.runner.execution(workflow, { tenantId, executionId })));
      }
    }
    // Oldest first, since the ids count up.
    const inOrder = [...waiting].sort(([one], [other]) => one.localeCompare(other));
    for (const [, move] of choose(inOrder)) await move();
  }
}
