import { Machine, Stage, State, Workflow, type InvocationError, type Step } from 'stemflow';

export interface Runs {
  lastSuccess?: Date;
  lastFailure?: string;
}

/** Register your own class under this one. */
export class Exporter {
  async exportChanges(since: Date | undefined, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    console.log(`Exporting the changes since ${since?.toISOString() ?? 'the start'}`);
  }
}

/** Two runs never overlap, since the timer is set only while none is running. */
@Machine({ id: 'nightly-export', initial: 'idle' })
export class NightlyJob extends Workflow<Runs> {
  @State({ timer: { cron: '30 2 * * *', timeZone: 'Europe/Berlin', to: 'running' } }) idle!: State;

  @State({
    invoke: {
      route: ['exportChanges'],
      onDone: { to: 'idle', action: 'noteSuccess' },
      onError: { to: 'idle', action: 'noteFailure' },
    },
  })
  running!: State;

  constructor(private readonly exporter: Exporter) {
    super();
  }

  /** Gives the time at which it began, since later changes are for the next run. */
  @Stage({ retry: { attempts: 3, backoff: '10m' }, timeout: '1h' })
  async exportChanges({ lastSuccess }: Runs, { now, signal }: Step) {
    await this.exporter.exportChanges(lastSuccess, signal);
    return new Date(now);
  }

  noteSuccess(_: Runs, { payload }: Step<Date>) {
    return { lastSuccess: payload, lastFailure: undefined };
  }

  noteFailure(_: Runs, { payload }: Step<InvocationError>) {
    return { lastFailure: payload.message };
  }
}
