import { Option, type Command } from 'commander';

export interface StoreOptions {
  readonly store?: string;
  readonly schema?: string;
  readonly directUrl?: string;
}

const VARIABLE = 'STEMFLOW_STORE';
const LOCATION = 'a SQLite file, or a postgres:// URL';

export function addStoreOptions(command: Command): Command {
  return addPostgresOptions(command.addOption(new Option('--store <location>', LOCATION).env(VARIABLE)));
}

/** For a command that uses a store only when told to. The variable counts only for a `--store` with no location. */
export function addOptionalStoreOptions(command: Command, purpose: string): Command {
  const store = new Option('--store [location]', `${purpose}: ${LOCATION} (with no location: ${VARIABLE})`);
  command.addOption(store).hook('preAction', () => {
    if (command.getOptionValue('store') === true) command.setOptionValue('store', process.env[VARIABLE] ?? '');
  });
  return addPostgresOptions(command);
}

function addPostgresOptions(command: Command): Command {
  return command
    .addOption(new Option('--schema <name>', 'the PostgreSQL schema (default: "stemflow")').env('STEMFLOW_SCHEMA'))
    .addOption(
      new Option('--direct-url <url>', 'a postgres:// URL that avoids a pooler in transaction mode').env(
        'STEMFLOW_DIRECT_URL',
      ),
    );
}
