import { isPlainObject } from '../values/plain-object';
import { badRequest, forbidden, HttpError } from './http-error';

const LARGEST_BODY = 1_000_000;

/**
 * Browsers say where a request comes from in `Sec-Fetch-Site`, which also holds behind a proxy that changes `Host`. Over
 * plain HTTP they send only `Origin`. A request with neither is not a browser's, and so carries nobody else's cookies.
 */
export function requireSameOrigin({ headers, url }: Request): void {
  const [site, origin] = [headers.get('sec-fetch-site'), headers.get('origin')];
  const hosts = [new URL(url).host, headers.get('x-forwarded-host')];
  const isOurs =
    site === null
      ? origin === null || (URL.canParse(origin) && hosts.includes(new URL(origin).host))
      : site === 'same-origin';
  if (!isOurs) throw forbidden("An action must come from the console's own page.");
}

/** Only JSON, which no form can send, and no script of another origin without asking first. */
export async function readAction(request: Request): Promise<Record<string, unknown>> {
  if (!/^application\/json\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
    throw new HttpError(415, { code: 'invalid_argument', message: 'The body of an action must be application/json.' });
  }
  const body = parse(await readText(request));
  if (!isPlainObject(body)) throw badRequest('The body of an action must be a JSON object.');
  return body;
}

async function readText({ body }: Request): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of (body ?? []) as AsyncIterable<Uint8Array>) {
    parts.push(part);
    if ((size += part.length) <= LARGEST_BODY) continue;
    throw new HttpError(413, { code: 'limit_exceeded', message: 'The body of an action may have at most 1 MB.' });
  }
  return new Blob(parts).text();
}

// The parser's message would quote the text, which may hold a secret.
function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
