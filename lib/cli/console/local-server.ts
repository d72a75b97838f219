import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { userInfo } from 'node:os';
import { createConsole, toNodeListener, type ConsoleAccess } from '../../console';
import { errorResponse, HttpError } from '../../console/http-error';
import type { Runner } from '../../durable/runner';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { complain } from '../output';
import { plainText } from '../text/plain-text';

const ADDRESS = '127.0.0.1';

/** With any port, since that of an ssh tunnel may differ. Another name may be a web site's, pointed at this machine. */
const OWN_NAMES = [ADDRESS, 'localhost', '[::1]'];

interface LocalServer {
  /** Holds the token. */
  readonly url: string;
  /** Ends the open connections too, since a live stream never ends by itself. */
  close(): Promise<void>;
}

/** Serves the console to whoever knows its URL. The token is in the path, since a cookie would go to all local ports. */
export async function serveLocally(runner: Runner, port: number, canAct: boolean): Promise<LocalServer> {
  const token = randomBytes(24).toString('base64url');
  const access: ConsoleAccess = { user: userName(), tenants: 'all', canAct };

  function authorize(request: Request): ConsoleAccess | Response {
    const { hostname, pathname } = new URL(request.url);
    if (!OWN_NAMES.includes(hostname))
      return refusal(request, 403, 'forbidden', `Open the console at ${ADDRESS} or localhost.`);
    if (timingSafeEqual(digestOf(pathname.split('/')[1] ?? ''), digestOf(token))) return access;
    return refusal(
      request,
      401,
      'unauthorized',
      "Open the URL that 'stemflow console' printed. It is a new one at each start.",
    );
  }

  const onError = (thrown: unknown): void => complain(plainText(messageOf(thrown)));
  const server = createServer(toNodeListener(createConsole({ runner, authorize, basePath: `/${token}`, onError })));
  await listen(server, port);
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, ADDRESS), 'listening');
  } catch (cause) {
    const isTaken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const problem = isTaken ? `port ${port} is in use` : `cannot listen on port ${port}: ${messageOf(cause)}`;
    throw new CommandError(`${problem}. Name another with --port, or let --port 0 pick a free one.`, { cause });
  }
}

/** Of one length for all texts, as `timingSafeEqual` needs. */
function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

function refusal(request: Request, status: number, code: string, message: string): Response {
  return errorResponse(new HttpError(status, { code, message }), request);
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid ${process.getuid?.() ?? 'unknown'}`;
  }
}
