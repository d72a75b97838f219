import { dirname, relative, resolve, sep } from 'node:path';
import { LIB, ruleOnImports } from './imports.mjs';

const BASICS = ['platform', 'values', 'errors', 'async', 'execution', 'handler', 'definition'];
const BELOW_CORE = [...BASICS, 'dsl', 'compiler', 'pipeline', 'statechart'];
const BELOW_DURABLE = [...BELOW_CORE, 'core', 'checkpoint', 'drivers', 'engine', 'registry'];
const STORES = ['durable/sqlite', 'durable/postgres'];

/** What each folder of lib/ may import, besides itself. docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  platform: [],
  values: ['platform'],
  errors: ['platform', 'values'],
  async: ['platform', 'values', 'errors'],
  handler: ['platform', 'values', 'errors'],
  definition: ['platform', 'values', 'errors'],
  execution: ['platform', 'values', 'errors', 'definition'],
  dsl: BASICS,
  compiler: BASICS,
  pipeline: [...BASICS, 'compiler'],
  statechart: [...BASICS, 'compiler'],
  diagram: [...BASICS, 'compiler'],
  core: BELOW_CORE,
  checkpoint: [...BELOW_CORE, 'core'],
  drivers: [...BELOW_CORE, 'core', 'checkpoint'],
  engine: [...BELOW_CORE, 'core', 'checkpoint', 'drivers'],
  registry: [...BELOW_CORE, 'core', 'engine'],
  durable: BELOW_DURABLE,
  'durable/sql': [...BASICS, 'durable'],
  'durable/sqlite': [...BASICS, 'durable', 'durable/sql'],
  'durable/postgres': [...BASICS, 'durable', 'durable/sql'],
  testing: [...BELOW_DURABLE, 'durable', 'durable/sqlite'],
  console: [...BELOW_DURABLE, 'durable', 'diagram'],
  cli: [...BELOW_DURABLE, 'durable', 'durable/sql', ...STORES, 'diagram', 'console'],
  with: [...BELOW_CORE, 'core', 'checkpoint', 'drivers'],
  'in-memory': BELOW_DURABLE,
  index: [...BELOW_DURABLE, 'durable', 'in-memory', 'with'],
};

/** The folders that others import only through their index.ts, each with the folders that may look inside. */
const BEHIND_INDEX = { core: ['checkpoint', 'in-memory', 'with'], checkpoint: ['in-memory'] };

/** The packages that the main entry must not reach, and the folders that may import them. */
const ONLY_IN = {
  fs: ['cli', ...STORES],
  libsql: ['cli', 'durable/sqlite'],
  pg: ['cli', 'durable/postgres'],
  bullmq: ['cli', 'durable/postgres'],
  '@viz-js/viz': ['diagram'],
  stemflow: [],
};

function folderOf(path) {
  const [first, second] = relative(LIB, path).split(sep);
  return `${first}/${second}` in MAY_IMPORT ? `${first}/${second}` : first.replace(/\.[jt]s$/, '') || 'index';
}

// no-restricted-imports sees neither where a relative path leads nor the calls that load a module on first need.
export const importDirection = ruleOnImports((file, source) => {
  const from = folderOf(file);
  if (!(from in MAY_IMPORT)) return `Say what ${from} may import, in MAY_IMPORT.`;
  if (!source.startsWith('.')) {
    const name = Object.keys(ONLY_IN).find((each) => `${source.replace(/^node:/, '')}/`.startsWith(`${each}/`));
    return name === undefined || ONLY_IN[name].includes(from) ? undefined : `${from} may not import ${name}.`;
  }
  const target = resolve(dirname(file), source);
  const to = folderOf(target);
  if (to === from) return undefined;
  if (!MAY_IMPORT[from].includes(to)) {
    return `${from} may not import ${to}. It may import: ${MAY_IMPORT[from].join(', ') || 'no other folder'}.`;
  }
  const bypassesIndex = to in BEHIND_INDEX && !BEHIND_INDEX[to].includes(from) && target !== resolve(LIB, to);
  return bypassesIndex ? `${from} may import ${to} only through ${to}/index.ts.` : undefined;
});
