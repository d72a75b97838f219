import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { postgresFolder } from './find-programs.cjs';

export const PASSWORD = 'not-for-messages';

export async function freePort() {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** PostgreSQL refuses to run as root. `nobody` is on every system, so no user has to be made. */
export function serverUser() {
  if (process.getuid?.() !== 0) return undefined;
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  return { uid, gid };
}

async function newDatabaseAt(serverUrl: string) {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const client = new Client(`${serverUrl}/postgres`);
  await client.connect();
  await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
  return `${serverUrl}/${name}`;
}

/** A real PostgreSQL on loopback, from the machine's own programs. It is stopped when the process exits. */
export class PostgresServer {
  private readonly directory = mkdtempSync(join(tmpdir(), 'stemflow-pg-'));
  private readonly data = join(this.directory, 'data');
  private readonly log = join(this.directory, 'log');
  private readonly user = serverUser();
  private port: number;

  private constructor(private readonly settings: string) {}

  static async start(settings = '') {
    if (!postgresFolder()) throw new Error("This needs PostgreSQL's server. Install it, or put `initdb` on the PATH.");
    const server = new PostgresServer(settings);
    process.once('exit', () => server.destroy());
    server.create();
    await server.listen();
    return server;
  }

  get url() {
    return `postgres://postgres:${PASSWORD}@127.0.0.1:${this.port}`;
  }

  /** Makes an empty database, and gives its URL. */
  newDatabase() {
    return newDatabaseAt(this.url);
  }

  /** Stops it as a crash would, with no checkpoint and no goodbye to clients. */
  crash() {
    this.run('pg_ctl', ['stop', '-D', this.data, '-m', 'immediate']);
  }

  resume() {
    const settings = `-p ${this.port} -h 127.0.0.1 -c unix_socket_directories= -c max_connections=300 ${this.settings}`;
    this.run('pg_ctl', ['start', '-w', '-D', this.data, '-l', this.log, '-o', settings]);
  }

  destroy() {
    if (existsSync(join(this.data, 'postmaster.pid'))) this.crash();
    rmSync(this.directory, { recursive: true, force: true });
  }

  /** Another process may take a free port before the server does. */
  private async listen(tries = 3) {
    this.port = await freePort();
    try {
      this.resume();
    } catch (error) {
      if (tries === 1) throw new Error(`PostgreSQL did not start:\n${readFileSync(this.log)}`, { cause: error });
      await this.listen(tries - 1);
    }
  }

  private create() {
    if (this.user) chownSync(this.directory, this.user.uid, this.user.gid);
    const passwordFile = join(this.directory, 'password');
    writeFileSync(passwordFile, PASSWORD);
    const access = ['-U', 'postgres', '-A', 'password', '--pwfile', passwordFile];
    this.run('initdb', ['-D', this.data, '-E', 'UTF8', '--no-locale', '--no-sync', ...access]);
  }

  private run(command: string, args: string[]) {
    execFileSync(join(postgresFolder(), command), args, {
      ...this.user,
      cwd: this.directory,
      stdio: 'pipe',
    });
  }
}

let shared: Promise<PostgresServer> | undefined;

/** One server for all tests of a run that neither crash nor restart it. */
export async function sharedPostgres(): Promise<Pick<PostgresServer, 'newDatabase'>> {
  const url = process.env.STEMFLOW_TEST_POSTGRES;
  return url ? { newDatabase: () => newDatabaseAt(url) } : (shared ??= PostgresServer.start());
}

/** Starts the server that `sharedPostgres` gives in the processes that this one starts. */
export async function sharePostgresWithWorkers() {
  if (!postgresFolder()) return;
  // Only a power cut could show that it does not wait for the disk.
  process.env.STEMFLOW_TEST_POSTGRES = (await PostgresServer.start('-c fsync=off')).url;
}
