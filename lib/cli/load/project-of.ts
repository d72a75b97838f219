import { createPathsMatcher, getTsconfig, type TsConfigJson } from 'get-tsconfig';
import { dirname } from 'node:path';

interface Project {
  readonly options: TsConfigJson.CompilerOptions;
  /** Not if there is no tsconfig.json, or one that leaves the settings to those that it refers to. */
  readonly compilesItself: boolean;
  /** Where `paths` and `baseUrl` say that a specifier may be. */
  readonly aliases: (specifier: string) => string[];
}

const projects = new Map<string, Project>();

/** The settings of the tsconfig.json nearest to a file, with what it extends. */
export function projectOf(file: string): Project {
  const directory = dirname(file);
  let project = projects.get(directory);
  if (project === undefined) {
    const tsconfig = getTsconfig(directory);
    const aliases = (tsconfig && createPathsMatcher(tsconfig)) ?? (() => []);
    const { compilerOptions: options = {}, files } = tsconfig?.config ?? { files: [] };
    projects.set(directory, (project = { options, compilesItself: files?.length !== 0, aliases }));
  }
  return project;
}
