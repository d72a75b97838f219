import { readdirSync, readFileSync } from 'node:fs';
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

// One file loads several times faster than a hundred, and V8 inlines across it better than across `exports`.
export default defineConfig({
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
  external: /^[^./]/,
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
