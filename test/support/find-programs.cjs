const { existsSync, readdirSync, realpathSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');

/** Debian keeps PostgreSQL's server off the PATH, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql';

function findProgram(name, moreFolders = []) {
  return [...process.env.PATH.split(delimiter), ...moreFolders].map((folder) => join(folder, name)).find(existsSync);
}

/** The folder of `initdb` and `pg_ctl`, if PostgreSQL's server is installed. */
function postgresFolder() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const initdb = findProgram(
    'initdb',
    versions.map((version) => join(DEBIAN, version, 'bin')),
  );
  return initdb && dirname(realpathSync(initdb));
}

module.exports = { findProgram, postgresFolder };
