import { Option } from 'commander';
import { container } from 'tsyringe';
import { Engine } from '../../engine/engine';
import { isPlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { CommandError } from '../command-error';
import { report } from '../exit';
import { unlessInterrupted } from '../unless-interrupted';
import { requireNoErrors } from './choose-workflow';
import { isCode } from './file-kind';
import { loadModule } from './load-module';

export function setupOption(): Option {
  return new Option('-s, --setup <file>', 'a module that registers services and tokens in the container');
}

/**
 * Calls `use` with an engine that has the services of a `--setup` module. Its default export, if it has one, gets the
 * root container and may return options for the engine. Its `teardown` runs at the end, whatever happened.
 */
export async function withEngine(setupFile: string | undefined, use: (engine: Engine) => Promise<void>): Promise<void> {
  if (setupFile === undefined) return use(new Engine());
  if (!isCode(setupFile)) throw new CommandError(`--setup takes a TypeScript or JavaScript module, not ${setupFile}.`);
  const { exports, errors } = await loadModule(setupFile);
  requireNoErrors(setupFile, errors);
  const { default: setup = exports, teardown } = Object(exports) as Record<string, unknown>;

  const call = async (phase: string, hook: unknown): Promise<unknown> => {
    try {
      return typeof hook === 'function' ? await (hook as (given: unknown) => unknown)(container) : undefined;
    } catch (cause) {
      throw new CommandError(`the ${phase} in ${setupFile} failed: ${messageOf(cause)}`, { cause });
    }
  };
  const options = await call('setup', setup);
  try {
    const work = use(new Engine(isPlainObject(options) ? options : {}));
    await (teardown === undefined ? work : unlessInterrupted(work));
  } finally {
    await call('teardown', teardown).catch(report);
  }
}
