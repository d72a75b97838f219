import { readdirSync, readFileSync } from 'node:fs';
import process from 'node:process';
import { build, defineConfig } from 'rolldown';

const PAGE = './lib/console/page';

/** The console's page, with Preact in it, as the texts that lib/console/page-files.ts serves. */
async function builtPage() {
  const licence = readFileSync('./node_modules/preact/LICENSE', 'utf8');
  const { output } = await build({
    input: `${PAGE}/main.tsx`,
    platform: 'browser',
    tsconfig: `${PAGE}/tsconfig.json`,
    write: false,
    output: { format: 'esm', minify: true },
  });
  const read = (name) => readFileSync(`${PAGE}/${name}`, 'utf8');
  return {
    script: `${output[0].code}\n/*! Includes Preact.\n${licence}*/\n`,
    style: readdirSync(`${PAGE}/styles`)
      .sort()
      .map((name) => read(`styles/${name}`))
      .join(''),
    icon: read('icon.svg'),
  };
}

/** A server's bundle that is an ES module has no `require` for Node's own modules. The command is never bundled. */
const builtInsWithoutRequire = {
  name: 'built-ins-without-require',
  resolveId: (id, importer) => (id.startsWith('node:') && !/lib[\\/]cli[\\/]/.test(importer) ? `\0${id}` : null),
  load: (id) => (id.startsWith('\0node:') ? `module.exports = process.getBuiltinModule('${id.slice(1)}');` : null),
};

// One file loads several times faster than a hundred, and V8 inlines across it better than across `exports`.
const forNode = defineConfig({
  input: {
    index: './lib/index.ts',
    'diagram/index': './lib/diagram/index.ts',
    'durable/sqlite/index': './lib/durable/sqlite/index.ts',
    'durable/postgres/index': './lib/durable/postgres/index.ts',
    'testing/index': './lib/testing/index.ts',
    'console/index': './lib/console/index.ts',
    'cli/main': './lib/cli/main.ts',
  },
  platform: 'node',
  transform: { define: { BUILT_PAGE: JSON.stringify(await builtPage()) } },
  external: /^(?!node:)[^./\0]/,
  plugins: [builtInsWithoutRequire],
  output: {
    dir: 'dist',
    format: 'cjs',
    cleanDir: true,
    chunkFileNames: 'chunks/[name].js',
    // All entries share one copy of the core, in one piece, so that no hot call crosses from one file to another.
    codeSplitting: {
      groups: [
        {
          name: 'core',
          test: /lib[\\/](?!cli|console|diagram|testing|durable[\\/](sql|postgres))\w+[\\/]/,
        },
      ],
    },
    comments: false,
    strict: true,
  },
});

const FEATURES = readdirSync('./lib/with').map((file) => [`with/${file.replace('.ts', '')}`, `./lib/with/${file}`]);

/** Tells a bundler that it may drop any other file of which nothing is used, with the packages that it imports. */
const sideEffects = {
  name: 'side-effects',
  generateBundle() {
    const manifest = { type: 'module', sideEffects: ['./index.js', './platform/reflect.browser.js', './with/*.js'] };
    this.emitFile({ type: 'asset', fileName: 'package.json', source: JSON.stringify(manifest) });
  },
};

// A file for each source file, with `x.browser.ts` in the place of `x.ts`.
const forBrowsers = defineConfig({
  input: { index: './lib/in-memory.ts', ...Object.fromEntries(FEATURES) },
  platform: 'browser',
  external: /^[^./]/,
  resolve: { extensions: ['.browser.ts', '.ts'] },
  plugins: [sideEffects],
  output: { dir: 'dist/browser', format: 'esm', preserveModules: true, preserveModulesRoot: 'lib', comments: false },
});

// The tests of Node's build name a folder of their own with `--dir`.
export default process.argv.includes('--dir') ? forNode : [forNode, forBrowsers];
