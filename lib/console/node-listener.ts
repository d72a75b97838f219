import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { TLSSocket } from 'node:tls';
import type { ConsoleHandler } from './create-console';
import { badRequest, failed, type HttpError, warnOfFailure } from './http-error';

type NodeRequest = IncomingMessage | Http2ServerRequest;
type NodeResponse = ServerResponse | Http2ServerResponse;

/** What Express and its body parsers add. */
interface ExpressFields {
  readonly originalUrl?: string;
  readonly body?: unknown;
}

/** A name or an address, and perhaps a port. With a `/` or an `@` in it, the client would choose other parts of the URL. */
const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d*)?$/i;

/**
 * Makes a console's handler into a listener for `node:http`, `node:http2` or Express. `authorize` gets the server's own
 * request as its second argument. `basePath` is the whole path, with that at which Express mounts the listener.
 *
 * @example
 * const handler = createConsole<express.Request>({
 *   runner,
 *   basePath: '/admin',
 *   authorize: (_request, { user }) => user && { user: user.email, tenants: 'all' },
 * });
 * app.use('/admin', toNodeListener(handler));
 */
export function toNodeListener<Incoming extends IncomingMessage | Http2ServerRequest = IncomingMessage>(
  handler: ConsoleHandler<Incoming>,
): (request: Incoming, response: ServerResponse | Http2ServerResponse) => void;
/** For a handler whose `authorize` takes no second argument. */
export function toNodeListener(
  handler: ConsoleHandler,
): (request: IncomingMessage | Http2ServerRequest, response: ServerResponse | Http2ServerResponse) => void;
export function toNodeListener(handler: ConsoleHandler<never>): (request: NodeRequest, response: NodeResponse) => void {
  return (incoming, outgoing) => void serve(handler as ConsoleHandler<NodeRequest>, incoming, outgoing);
}

async function serve(
  handler: ConsoleHandler<NodeRequest>,
  incoming: NodeRequest,
  outgoing: NodeResponse,
): Promise<void> {
  // The client may have left while a middleware was at work.
  if (('stream' in outgoing ? outgoing.stream : outgoing).destroyed) return;
  const departure = new AbortController();
  const onClose = (): void => departure.abort();
  outgoing.once('close', onClose);

  const request = requestOf(incoming, departure.signal);
  try {
    if (request === undefined) refuse(outgoing, badRequest("The request's Host, URL or method is not valid."));
    else await send(await handler(request, incoming), outgoing, departure.signal);
  } catch (thrown) {
    // This use also keeps `request` from being collected, after which its signal would no longer follow ours.
    if (request?.signal.aborted) return;
    warnOfFailure(thrown);
    if (outgoing.headersSent) outgoing.destroy();
    else refuse(outgoing, failed());
  } finally {
    outgoing.off('close', onClose);
    // The unread rest of a body would block the connection's next request.
    incoming.resume();
  }
}

/** Gives nothing for what a `Request` cannot be, such as a TRACE. */
function requestOf(incoming: NodeRequest & ExpressFields, signal: AbortSignal): Request | undefined {
  const { method, originalUrl: path = incoming.url ?? '' } = incoming;
  const host = String(incoming.headers[':authority'] ?? incoming.headers.host ?? '');
  if (!HOST.test(host) || !path.startsWith('/')) return undefined;
  const scheme = (incoming.socket as Partial<TLSSocket>).encrypted ? 'https' : 'http';
  try {
    const headers = new Headers();
    for (const [name, values = []] of Object.entries(incoming.headers)) {
      if (!name.startsWith(':')) for (const value of [values].flat()) headers.append(name, value);
    }
    const body = method === 'GET' || method === 'HEAD' ? null : bodyOf(incoming);
    return new Request(`${scheme}://${host}${path}`, { method, headers, body, signal, duplex: 'half' });
  } catch {
    return undefined;
  }
}

function bodyOf(incoming: NodeRequest & ExpressFields): RequestInit['body'] {
  // `body` alone says nothing, since Express 4 sets it to `{}` for a body that it has not read.
  if (incoming.readableEnded) {
    const { body } = incoming;
    return typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
  }
  // Not `Readable.toWeb`, which destroys the socket when the handler stops reading, so that no 413 could be sent.
  const parts = incoming.iterator({ destroyOnReturn: false }) as AsyncIterator<Uint8Array, undefined>;
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await parts.next().catch(() => Promise.reject(badRequest('The body was cut short.')));
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await parts.return?.()),
    },
    { highWaterMark: 0 },
  );
}

async function send({ status, headers, body }: Response, outgoing: NodeResponse, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return body?.cancel();
  outgoing.statusCode = status;
  for (const [name, value] of headers) if (name !== 'set-cookie') outgoing.setHeader(name, value);
  const cookies = [outgoing.getHeader('set-cookie') ?? [], headers.getSetCookie()].flat().map(String);
  if (cookies.length > 0) outgoing.setHeader('set-cookie', cookies);
  if (body === null) return void outgoing.end();

  if (headers.get('content-type')?.startsWith('text/event-stream')) (outgoing as ServerResponse).flushHeaders();
  await pipeline(Readable.fromWeb(body), outgoing);
}

function refuse(outgoing: NodeResponse, { status, view }: HttpError): void {
  outgoing.statusCode = status;
  outgoing.setHeader('content-type', 'application/json');
  outgoing.end(JSON.stringify(view));
}
