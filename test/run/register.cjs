// Stands in for `ts-node/register`, and keeps what ts-node compiles. Loading the compiler takes a second, and a run of
// the tests starts dozens of processes. An entry is used only for the very text and settings it was made from.
const { createHash } = require('node:crypto');
const { mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join, relative } = require('node:path');
const manifest = require('../../package.json');
const { BUILD } = require('./build.cjs');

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

// `stemflow` and its other entry points lead to the bundle of the current source, and not to dist/.
const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, ...rest) {
  const entry = manifest.exports[request.replace(/^stemflow/, '.')]?.default;
  const isOurs = entry !== undefined && request.startsWith('stemflow');
  return resolveFilename.call(this, isOurs ? join(BUILD, relative('dist', entry)) : request, ...rest);
};

// Stack traces name the lines of the TypeScript. Most processes never print one, so the support is loaded on first use.
const { prepareStackTrace } = Error;
Error.prepareStackTrace = (error, frames) => {
  Error.prepareStackTrace = prepareStackTrace;
  require('@cspotcode/source-map-support').install({ environment: 'node', retrieveFile: (file) => loaded.get(file) });
  return Error.prepareStackTrace(error, frames);
};
