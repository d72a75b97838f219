import { callSafely } from '../async/call-safely';
import { Runner } from '../durable/runner';
import { requireKnownOptions } from '../errors/check-arguments';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { sessionOf, type ConsoleAccess } from './access';
import { readAction, requireSameOrigin } from './action-request';
import { errorResponse, failed, forbidden, HttpError, httpErrorOf, notFound, warnOfFailure } from './http-error';
import { pageFile } from './page-files';
import { RecentSummaries } from './recent-summaries';
import type { Route, Visit } from './route';
import { EXECUTION_ACTIONS, EXECUTION_READS } from './routes/execution';
import { OVERVIEW_ACTIONS, OVERVIEW_READS } from './routes/overview';
import { TIME_HEADER } from './time-header';
import type { SessionView } from './views';

type Verdict = ConsoleAccess | Response | undefined | null | false;

/** The options of `createConsole`. */
export interface ConsoleOptions<Context = void> {
  readonly runner: Runner;
  /**
   * Is asked at every request. To refuse, give nothing for a 401, or a `Response` of your own, such as a redirect to your
   * login page. `context` is the handler's second argument.
   */
  readonly authorize: (request: Request, context: Context) => Verdict | PromiseLike<Verdict>;
  /** The path at which the console is served, such as `/admin/workflows`. Default: the root. */
  readonly basePath?: string;
  /** Hears of what ends in a 500, of which the browser gets no details. Default: a process warning. */
  readonly onError?: (thrown: unknown) => void;
}

/** Answers the console's requests. It never rejects. */
export type ConsoleHandler<Context = void> = (request: Request, context: Context) => Promise<Response>;

const READS = new Map<string, Route>(Object.entries({ ...OVERVIEW_READS, ...EXECUTION_READS }));
const ACTIONS = new Map<string, Route>(Object.entries({ ...OVERVIEW_ACTIONS, ...EXECUTION_ACTIONS }));

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  // With `no-referrer`, a browser may send `Origin: null` with the page's own actions.
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

/**
 * Makes a web console for a runner's executions.
 *
 * @example
 * const handler = createConsole({
 *   runner,
 *   basePath: '/admin/workflows',
 *   async authorize(request) {
 *     const staff = await staffOf(request.headers.get('cookie'));
 *     return staff && { user: staff.email, tenants: 'all', canAct: staff.isOnCall };
 *   },
 * });
 */
export function createConsole<Context = void>(options: ConsoleOptions<Context>): ConsoleHandler<Context> {
  requireKnownOptions('createConsole', options, ['runner', 'authorize', 'basePath', 'onError']);
  const { runner, authorize, onError = warnOfFailure } = options;
  if (!(runner instanceof Runner) || typeof authorize !== 'function' || typeof onError !== 'function') {
    const message =
      "createConsole takes an open 'runner', and a function 'authorize' that says who may use the console.";
    throw new WorkflowError('invalid_argument', message);
  }
  const base = baseOf(options.basePath);
  const summaries = new RecentSummaries();
  const report = (thrown: unknown): void => callSafely("The console's onError", () => onError(thrown));

  async function admit(request: Request, context: Context): Promise<SessionView | Response> {
    try {
      const verdict = await authorize(request, context);
      if (!verdict)
        return errorResponse(new HttpError(401, { code: 'unauthorized', message: 'You are not signed in.' }), request);
      return verdict instanceof Response ? verdict : sessionOf(verdict);
    } catch (thrown) {
      return failure(thrown, request);
    }
  }

  async function answer(request: Request, context: Context): Promise<Response> {
    const session = await admit(request, context);
    if (session instanceof Response) return session;

    const { pathname, search, searchParams: query } = new URL(request.url);
    if (pathname === base) return new Response(null, { status: 308, headers: { location: `${base}/${search}` } });
    if (!pathname.startsWith(`${base}/`)) throw notFound('page');
    const name = pathname.slice(base.length + 1);
    const routeName = name.startsWith('api/') ? name.slice('api/'.length) : '';
    const [read, action] = [READS.get(routeName), ACTIONS.get(routeName)];
    const allowed = action === undefined ? ['GET', 'HEAD'] : ['POST'];
    if (!allowed.includes(request.method)) return wrongMethod(allowed);

    const route = read ?? action;
    if (route === undefined) return pageFile(name) ?? errorResponse(notFound('page'), request);
    if (action !== undefined) {
      requireSameOrigin(request);
      if (!session.canAct) throw forbidden('You have read-only access.');
    }
    const visit: Visit = {
      runner: runner.context,
      session,
      query,
      body: action === undefined ? {} : await readAction(request),
      summaries,
      signal: request.signal,
      reauthorize: () => admit(request, context).then((now) => (now instanceof Response ? undefined : now)),
      report,
    };
    const view = await route(visit).finally(() => action && summaries.clear());
    if (view instanceof Response) return view;
    return Response.json(view, { headers: { [TIME_HEADER]: String(visit.runner.core.settings.clock.now()) } });
  }

  function failure(thrown: unknown, request: Request): Response {
    report(thrown);
    return errorResponse(failed(), request);
  }

  return async (request, context) => {
    const response = await answer(request, context).catch((thrown: unknown) => {
      const refusal = httpErrorOf(thrown);
      return refusal === undefined ? failure(thrown, request) : errorResponse(refusal, request);
    });
    return withHeaders(response, request.method);
  };
}

/** As a URL spells it, with no slash at the end. */
function baseOf(basePath: unknown = ''): string {
  if (typeof basePath === 'string' && /^(\/[^/?#\\]+)*\/?$/.test(basePath))
    return new URL(basePath, 'http://console').pathname.replace(/\/$/, '');
  const message = `basePath must be a path such as '/admin/workflows', got ${describeValue(basePath)}.`;
  throw new WorkflowError('invalid_argument', message);
}

function wrongMethod(allowed: readonly string[]): Response {
  const allow = allowed.join(', ');
  return Response.json({ code: 'wrong_method', message: `Use ${allow}.` }, { status: 405, headers: { allow } });
}

/** A copy, since the headers of a redirect cannot be changed. */
function withHeaders({ status, headers, body }: Response, method: string): Response {
  if (method === 'HEAD') void body?.cancel();
  const response = new Response(method === 'HEAD' ? null : body, { status, headers });
  for (const [name, value] of Object.entries(HEADERS)) if (!headers.has(name)) response.headers.set(name, value);
  return response;
}
