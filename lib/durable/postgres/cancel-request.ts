import type Pg from 'pg';
import { driver } from './driver';

/** What pg knows of a connected client, beyond its declared type. pg-native's client has no `processID`. */
interface Session extends Pick<Pg.Client, 'host' | 'port' | 'ssl'> {
  readonly processID?: number;
  readonly secretKey?: number;
  readonly sslNegotiation?: string;
}

interface ProtocolConnection extends Pg.Connection {
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number | undefined): void;
}

/**
 * Asks the server to cancel what a client is running, and waits until it has the request. Unlike `pg_cancel_backend`,
 * this needs no right and no free connection, and poolers pass it on. Never rejects: the server does not answer it anyway.
 */
export async function requestCancel(client: Pg.ClientBase, { stream }: Pg.PoolConfig, timeout: number): Promise<void> {
  const { host, port, ssl, sslNegotiation, processID, secretKey } = client as unknown as Session;
  if (processID === undefined) return;
  const connection = new (driver().Connection)({
    stream,
    ssl,
    sslNegotiation,
  } as Pg.ConnectionConfig) as ProtocolConnection;
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    timer = setTimeout(resolve, timeout);
    connection.on('end', resolve).on('error', resolve);
    connection.once(ssl ? 'sslconnect' : 'connect', () => connection.cancel(processID, secretKey));
    if (ssl && sslNegotiation !== 'direct') connection.once('connect', () => connection.requestSsl());
    if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
    else connection.connect(port, host);
  });
  clearTimeout(timer);
  connection.stream.destroy();
}
