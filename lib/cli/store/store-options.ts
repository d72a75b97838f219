import { Option, type Command } from 'commander';

export interface StoreOptions {
  readonly store?: string;
  readonly schema?: string;
  readonly directUrl?: string;
}

export function addStoreOptions(command: Command): Command {
  return command
    .addOption(new Option('--store <location>', 'a SQLite file, or a postgres:// URL').env('STEMFLOW_STORE'))
    .addOption(new Option('--schema <name>', 'the PostgreSQL schema (default: "stemflow")').env('STEMFLOW_SCHEMA'))
    .addOption(
      new Option('--direct-url <url>', 'a postgres:// URL that avoids a pooler in transaction mode').env(
        'STEMFLOW_DIRECT_URL',
      ),
    );
}
