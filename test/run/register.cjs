// Stands in for `ts-node/register`, and keeps what ts-node compiles. Compiling lib/ takes seconds, and a run of the
// tests starts dozens of processes that load it. An entry is used only for the very text and settings it was made from.
const { createHash } = require('node:crypto');
const { mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

const TSCONFIG = require.resolve('../../tsconfig.json');
const CACHE = join(dirname(TSCONFIG), 'test/.cache');
const SETTINGS = [TSCONFIG, require.resolve('ts-node/package.json'), require.resolve('typescript/package.json')]
  .map((file) => readFileSync(file, 'utf8'))
  .join();

const hashOf = (text) => createHash('sha256').update(text).digest('hex');
const settingsHash = hashOf(SETTINGS);
const loaded = new Map();
let compiler;

function read(entry) {
  try {
    return readFileSync(entry, 'utf8');
  } catch (error) {
    if (error.code === 'ENOENT') return '';
    throw error;
  }
}

/** Written aside and renamed, so that another process never reads half of it. */
function write(entry, text) {
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(`${entry}-${process.pid}`, text);
  renameSync(`${entry}-${process.pid}`, entry);
}

function javaScriptOf(file) {
  const source = readFileSync(file, 'utf8');
  const entry = join(CACHE, hashOf(file));
  const stamp = hashOf(settingsHash + source);
  const kept = read(entry);
  if (kept.startsWith(stamp)) return kept.slice(stamp.length);
  compiler ??= require('ts-node').create({ project: TSCONFIG });
  const code = compiler.compile(source, file);
  write(entry, stamp + code);
  return code;
}

require.extensions['.ts'] = (module, file) => {
  loaded.set(file, javaScriptOf(file));
  module._compile(loaded.get(file), file);
};
// Stack traces name the lines of the TypeScript, by the source map at the end of each compiled file.
require('@cspotcode/source-map-support').install({ environment: 'node', retrieveFile: (file) => loaded.get(file) });
require('tsconfig-paths/register');
