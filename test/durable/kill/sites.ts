import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'libsql';
import { sharedPostgres, type PostgresServer } from '../../support/postgres-server';
import { sql } from '../postgres/fleet-rig';
import { CREATE_FAMILY_TABLES } from './family';
import { CREATE_POSTINGS } from './ledger';
import { CREATE_BOOKINGS } from './saga';

/** A new database with the tables that the handlers write, and a way to read them that goes round the store. */
export interface Site {
  location: string;
  hotels: string;
  query(text: string): Promise<any[]>;
}

export function scratchFile(name: string) {
  const directory = mkdtempSync(join(tmpdir(), 'stemflow-kill-'));
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }));
  return join(directory, name);
}

const CREATE_TABLES = `${CREATE_POSTINGS}; ${CREATE_BOOKINGS}; ${CREATE_FAMILY_TABLES}`;
const newHotels = () => mkdirSync(scratchFile('hotels'), { recursive: true });

export async function postgresSite(server?: PostgresServer): Promise<Site> {
  const location = await (server ?? (await sharedPostgres())).newDatabase();
  await sql(location, CREATE_TABLES);
  return { location, hotels: newHotels(), query: (text) => sql(location, text) };
}

export async function sqliteSite(): Promise<Site> {
  const location = scratchFile('ledgers.db');
  const using = (work) => {
    const database = new Sqlite(location);
    try {
      database.exec('PRAGMA busy_timeout = 10000');
      return work(database);
    } finally {
      database.close();
    }
  };
  using((database) => database.exec(CREATE_TABLES));
  return { location, hotels: newHotels(), query: async (text) => using((database) => database.prepare(text).all()) };
}
