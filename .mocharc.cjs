const { postgresFolder } = require('./test/support/find-programs.cjs');

const hasPostgres = postgresFolder() !== undefined;
if (!hasPostgres) console.warn("PostgreSQL's server is not installed, so the tests that name it are left out.");

module.exports = {
  require: ['./test/run/register.cjs', './test/run/fixtures.ts'],
  extension: ['test.ts'],
  recursive: true,
  'node-option': ['unhandled-rejections=strict'],
  timeout: 120000,
  ...(!hasPostgres && { fgrep: 'PostgreSQL', invert: true }),
};
