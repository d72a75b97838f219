import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from './input-error';

const HOST = '127.0.0.1';

/** Listens for this machine only, and gives the origin. Port 0 picks a free one. */
export async function listen(server: Server, port: string): Promise<string> {
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new InputError(`The port is a whole number from 0 to 65535, not '${port}'.`);
  }
  await once(server.listen(Number(port), HOST), 'listening').catch((error: Error) => {
    throw new InputError(`Cannot listen on port ${port}: ${error.message}`);
  });
  return `http://${HOST}:${(server.address() as AddressInfo).port}`;
}
