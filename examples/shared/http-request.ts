import type { IncomingMessage } from 'node:http';

const LARGEST_BODY = 16 * 1024;

/** A request that the server refuses. The message is for the user. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  // The connection must outlive the loop, to carry the refusal.
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LARGEST_BODY) throw new Refusal(413, `A request may have ${LARGEST_BODY} bytes at most.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
