import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { readBody, Refusal } from '../shared/http-request';

export interface Reply {
  readonly status: number;
  readonly html?: string;
  readonly headers?: OutgoingHttpHeaders;
}

export async function readForm(request: IncomingMessage): Promise<Record<string, string>> {
  if (!request.headers['content-type']?.startsWith('application/x-www-form-urlencoded')) {
    throw new Refusal(415, 'Send a URL-encoded form.');
  }
  return Object.fromEntries(new URLSearchParams(await readBody(request)));
}

export function send(response: ServerResponse, { status, html, headers }: Reply): void {
  response.writeHead(status, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': "default-src 'none'; form-action 'self'; frame-ancestors 'none'",
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
    ...headers,
  });
  response.end(html);
}
