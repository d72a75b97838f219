import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';

const ROOT = join(__dirname, '../..');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Every entry point of the package, with its declarations and its committed report. */
export const ENTRIES = Object.entries<{ types?: string }>(manifest.exports).flatMap(([subpath, { types }]) => {
  // Those of `stemflow/with/` export nothing.
  if (types === undefined || subpath.endsWith('*')) return [];
  const name = posix.join(manifest.name, subpath);
  return [{ name, types, reportFile: join(ROOT, 'api', `${name.replace('/', '-')}.api.md`) }];
});

/** The report of each entry point, by its name, from declarations built afresh in a temporary folder. */
export function currentReports(): Map<string, string> {
  const folder = mkdtempSync(join(tmpdir(), 'stemflow-api-'));
  try {
    copyFileSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
    const build = ['-p', 'tsconfig.build.json', '--outDir', join(folder, 'dist')];
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...build], { cwd: ROOT, stdio: 'inherit' });
    return new Map(ENTRIES.map(({ name, types }) => [name, extract(folder, types)]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function extract(folder: string, types: string): string {
  const entry = join(folder, types);
  const silent = { default: { logLevel: ExtractorLogLevel.None } };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'es2023', lib: ['es2023'], module: 'node16', strict: true, types: ['node'] },
          files: [entry],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: 'entry',
        reportFolder: folder,
        reportTempFolder: join(folder, 'temp'),
        // A type that an export refers to is part of the promise, whether or not users can name it.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const errors: string[] = [];
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      if (message.category === 'Compiler') errors.push(message.formatMessageWithLocation(folder));
      message.handled = true;
    },
  });
  if (errors.length > 0) throw new Error(`The declarations do not compile:\n${errors.join('\n')}`);
  return readFileSync(join(folder, 'entry.api.md'), 'utf8');
}
