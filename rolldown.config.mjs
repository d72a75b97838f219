import { defineConfig } from 'rolldown';

// One file loads several times faster than a hundred, and V8 inlines across it better than across `exports`.
export default defineConfig({
  input: {
    index: './lib/index.ts',
    'diagram/index': './lib/diagram/index.ts',
    'durable/sqlite/index': './lib/durable/sqlite/index.ts',
    'durable/postgres/index': './lib/durable/postgres/index.ts',
    'testing/index': './lib/testing/index.ts',
    'cli/main': './lib/cli/main.ts',
  },
  platform: 'node',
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
          test: /lib[\\/](?!cli|diagram|testing|durable[\\/](sql|postgres))\w+[\\/]/,
        },
      ],
    },
    comments: false,
    strict: true,
  },
});
