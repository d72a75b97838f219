import { realpathSync } from 'node:fs';
import { setInspector } from '../../dsl/reader/inspector';
import { DefinitionError } from '../../errors/definition-error';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { readBytes } from '../files';
import { findingAt, formatLocation, type Finding } from '../finding';
import { locateInClass } from '../locate/locate-in-class';
import { whereThrown } from '../locate/stack-frames';
import { classInspector } from './class-inspector';
import { isTypeScript } from './file-kind';
import { importFile } from './import-file';

interface LoadedModule {
  readonly path: string;
  /** `undefined` if errors in definitions kept the file from running to its end. */
  readonly exports: unknown;
  /** Of every class that loading defined, exported or not: any one of them would throw in the user's program. */
  readonly errors: readonly Finding[];
}

/** Runs a user's file. Mistakes in definitions come back as errors, and any other failure is thrown. */
export async function loadModule(file: string): Promise<LoadedModule> {
  readBytes(file);
  const path = realpathSync(file);
  const start = { file: path, line: 1, column: 1 };
  const knownFaults = classInspector.faults.size;
  const errorsOfClasses = (): Finding[] =>
    [...classInspector.faults]
      .slice(knownFaults)
      .flatMap(([type, { workflow, problems }]) =>
        problems.map((each) => findingAt(locateInClass(type, each.keys) ?? start, 'error', workflow, each)),
      );

  setInspector(classInspector);
  try {
    const exports = await importFile(path);
    return { path, exports: isTypeScript(path) ? inOrderOfNames(exports) : exports, errors: errorsOfClasses() };
  } catch (thrown) {
    const errors = errorsOfClasses();
    const isAlreadyReported = [...classInspector.faults.values()].some(({ message }) => message === messageOf(thrown));
    if (thrown instanceof DefinitionError && !isAlreadyReported) {
      const where = whereThrown(thrown) ?? start;
      for (const each of thrown.problems) {
        const message = each.line === undefined ? each.message : `line ${each.line}: ${each.message}`;
        errors.push(findingAt(where, 'error', thrown.workflow, { ...each, message }));
      }
    }
    // The user's program would have stopped at the first faulty class, so what was thrown after it says little.
    if (errors.length > 0 || isAlreadyReported) return { path, exports: undefined, errors };
    throw new CommandError(`cannot load ${file}: ${describeFailure(thrown)}`, { cause: thrown });
  }
}

/** As an ES module lists them, whichever kind of module the file was compiled to. */
function inOrderOfNames(exports: unknown): unknown {
  if (!('__esModule' in Object(exports))) return exports;
  return Object.fromEntries(Object.entries(exports as object).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function describeFailure(thrown: unknown): string {
  if (thrown instanceof CommandError) return thrown.message;
  const message = messageOf(thrown).replace(/\nRequire stack:[^]*/, '');
  if ((thrown as NodeJS.ErrnoException | undefined)?.code === 'ERR_UNKNOWN_FILE_EXTENSION') {
    return `${message}. A JavaScript ES module cannot import TypeScript here: make it a .ts or .mts file.`;
  }
  const where = whereThrown(thrown);
  return where === undefined ? message : `${message} (${formatLocation(where)})`;
}
