import { AbortScope } from '../../async/abort-scope';
import { systemClock } from '../../async/clock';
import type { Target } from '../../durable/runner-context';
import { WorkflowError } from '../../errors/workflow-error';
import { maySee } from '../access';
import { hasPassed } from '../has-passed';
import { httpErrorOf } from '../http-error';
import type { Visit } from '../route';
import { executionView } from './execution-view';
import { openExecution } from './open-execution';

const POLL_INTERVAL = 250;
/** To read a checkpoint stops the event loop. The next poll waits a millisecond longer for so many of its characters. */
const CHARACTERS_PER_MILLISECOND = 2500;
const AUTHORIZE_INTERVAL = 3000;
const COMMENT_INTERVAL = 15_000;
/** A login that middleware has checked is checked again only for a new request, which the page then makes. */
const LONGEST_STREAM = 60_000;

// A browser passes on no event that lacks data.
const GONE = 'event: gone\ndata: {}\n\n';
const COMMENT = ': nothing new\n\n';

/** Server-sent events of an execution's view. It works only while its reader waits, so nothing piles up for a slow one. */
export async function liveStream(visit: Visit, target: Target): Promise<Response> {
  const opened = await openExecution(visit.runner, target);
  const first = messageOf(await executionView(visit.runner, opened));
  const scope = new AbortScope(visit);
  const messages = new Messages(visit, target, opened.row.id, opened.content.size, first, scope);
  const encoder = new TextEncoder();
  let isCancelled = false;

  const body = new ReadableStream<Uint8Array>(
    {
      start(controller) {
        controller.enqueue(encoder.encode(first));
        const stopFollowing = visit.runner.calls.closing.onAbort(() => scope.abort());
        scope.onAbort(() => {
          stopFollowing();
          if (!isCancelled) controller.close();
        });
      },
      async pull(controller) {
        const message = await messages.next();
        if (message !== undefined && !scope.isAborted) controller.enqueue(encoder.encode(message));
        if (message === undefined || message === GONE) scope.abort();
      },
      cancel() {
        isCancelled = true;
        scope.abort();
      },
    },
    { highWaterMark: 0 },
  );
  // The last two keep compressing middleware and nginx from holding messages back.
  const headers = {
    'content-type': 'text/event-stream',
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  };
  return new Response(body, { headers });
}

function messageOf(view: object): string {
  return `data: ${JSON.stringify(view)}\n\n`;
}

class Messages {
  private marker: string | undefined = undefined;
  private readonly openedAt = systemClock.now();
  private authorizedAt = systemClock.now();
  private sentAt = systemClock.now();
  private isStoreDown = false;

  constructor(
    private readonly visit: Visit,
    private readonly target: Target,
    /** That of the execution's row, which a later execution of the same name does not have. */
    private readonly id: number,
    /** Of the checkpoint that the last poll opened, or else 0. */
    private lastSize: number,
    private lastView: string,
    private readonly scope: AbortScope,
  ) {}

  /** Waits until there is something to say. Gives nothing once the stream is over. */
  async next(): Promise<string | undefined> {
    for (;;) {
      await this.scope.sleep(systemClock, POLL_INTERVAL + Math.floor(this.lastSize / CHARACTERS_PER_MILLISECOND));
      this.lastSize = 0;
      if (this.scope.isAborted || hasPassed(LONGEST_STREAM, this.openedAt)) return undefined;
      if (!(await this.isAllowed())) return GONE;
      const change = await this.visit.runner.calls
        .admitRead(() => this.change())
        .catch((thrown: unknown) => this.afterFailure(thrown));
      const message = change ?? (hasPassed(COMMENT_INTERVAL, this.sentAt) ? COMMENT : undefined);
      if (message === undefined && !this.scope.isAborted) continue;
      this.sentAt = systemClock.now();
      return message;
    }
  }

  private async isAllowed(): Promise<boolean> {
    if (!hasPassed(AUTHORIZE_INTERVAL, this.authorizedAt)) return true;
    this.authorizedAt = systemClock.now();
    const session = await this.visit.reauthorize();
    return session !== undefined && maySee(session, this.target.key.tenantId);
  }

  /** The marker is read before the view, so that a change between the two is found at the next poll. */
  private async change(): Promise<string | undefined> {
    const { runner } = this.visit;
    const marker = await runner.store.details.marker(this.id, runner.core.settings.clock.now());
    this.isStoreDown = false;
    if (marker === undefined) return GONE;
    if (marker === this.marker) return undefined;
    const opened = await openExecution(runner, this.target);
    if (opened.row.id !== this.id) return GONE;
    const view = messageOf(await executionView(runner, opened));
    this.marker = marker;
    this.lastSize = opened.content.size;
    return view === this.lastView ? undefined : (this.lastView = view);
  }

  /** An outage of the store is reported once, and sat out. */
  private afterFailure(thrown: unknown): string | undefined {
    if (httpErrorOf(thrown)?.status === 404) return GONE;
    const isOutage = thrown instanceof WorkflowError && thrown.code === 'store_failed';
    if (!this.scope.isAborted && !(isOutage && this.isStoreDown)) this.visit.report(thrown);
    if (isOutage) this.isStoreDown = true;
    else this.scope.abort();
    return undefined;
  }
}
