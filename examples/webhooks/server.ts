import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { WorkflowError, type DurableExecution, type ErrorCode, type ExecutionUpdate, type Runner } from 'stemflow';
import { Refusal } from '../shared/http-request';
import { PAGE, SCRIPT } from './page';
import { TrackedOrder } from './tracked-order';
import { readWebhook } from './webhook';

const HEADERS = {
  'content-security-policy': "default-src 'none'; script-src 'self'; connect-src 'self'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};
const STATUS_OF: Partial<Record<ErrorCode, number>> = { invalid_argument: 400, idempotency_mismatch: 409 };

export function orderServer(runner: Runner): Server {
  return createServer((request, response) => {
    answer(runner, request, response).catch((error: unknown) => refuse(response, error));
  });
}

async function answer(runner: Runner, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const route = `${request.method} ${request.url?.split('?')[0]}`;
  if (route === 'POST /webhooks') return takeWebhook(runner, request, response);
  if (route === 'GET /page.js') return send(response, 200, 'text/javascript', SCRIPT);

  const [, id, updates] = /^GET \/orders\/([^/]+)(\/updates)?$/.exec(route) ?? [];
  const order = id === undefined ? undefined : runner.execution(TrackedOrder, { executionId: decodeURIComponent(id) });
  if (order === undefined || (await order.summary()) === undefined) throw new Refusal(404, 'There is no such page.');
  if (updates === undefined) return send(response, 200, 'text/html', PAGE);
  // A browser that has lost the connection sends the last `id` that it saw.
  const after = String(request.headers['last-event-id'] ?? 0);
  if (!/^\d{1,15}$/.test(after)) throw new Refusal(400, 'Last-Event-ID is not a number of the log.');
  return streamUpdates(order, Number(after), response);
}

/** Whichever webhook comes first starts the order. The answer is sent once the event is on disk. */
async function takeWebhook(runner: Runner, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const webhook = await readWebhook(request);
  const order = runner.execution(TrackedOrder, { executionId: webhook.order });
  const options = { idempotencyKey: webhook.id, start: { context: { customer: '', items: [] } } };
  if (webhook.type === 'placed') await order.enqueue('placed', webhook.basket, options);
  else await order.enqueue(webhook.type, undefined, options);
  send(response, 202, 'text/plain', 'Accepted.\n');
}

async function streamUpdates(
  order: DurableExecution<TrackedOrder>,
  after: number,
  response: ServerResponse,
): Promise<void> {
  if (response.closed) return;
  const left = new AbortController();
  response.once('close', () => left.abort());
  response.writeHead(200, { ...HEADERS, 'content-type': 'text/event-stream' }).flushHeaders();
  for await (const update of order.watch({ after, signal: left.signal })) {
    // For a slow browser, the log waits in the store and not in this process.
    if (!response.write(messageOf(update))) await once(response, 'drain', { signal: left.signal });
  }
  response.end('event: end\ndata:\n\n');
}

/** JSON has no line breaks, so no text can end its message and begin another. */
function messageOf(update: ExecutionUpdate): string {
  if (update.type === 'progress') return `event: progress\ndata: ${JSON.stringify(update.progress)}\n\n`;
  const { number, event, status, to } = update.entry;
  const outcome = { ok: `now ${to.join()}`, wait: 'kept for later', error: 'failed' }[status];
  return `event: log\nid: ${number}\ndata: ${JSON.stringify(`${event}: ${outcome}`)}\n\n`;
}

function refuse(response: ServerResponse, error: unknown): void {
  // The browser has left, or will connect again.
  if (response.headersSent) return void response.destroy();
  const status = statusOf(error);
  if (status === undefined) console.error(error);
  // The rest of the request's body may be unread.
  response.setHeader('connection', 'close');
  send(response, status ?? 500, 'text/plain', `${status ? (error as Error).message : 'Something went wrong.'}\n`);
}

function statusOf(error: unknown): number | undefined {
  if (error instanceof Refusal) return error.status;
  if (error instanceof WorkflowError) return STATUS_OF[error.code];
  return error instanceof URIError ? 400 : undefined;
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
}
