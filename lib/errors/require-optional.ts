import { withRequire } from '../platform/with-require';
import { WorkflowError } from './workflow-error';

/** Loads an optional peer. `load` holds the `require` itself, so that a bundler can see which package is meant. */
export function requireOptional<T>(name: string, neededBy: string, load: () => T): T {
  try {
    return withRequire(load);
  } catch (thrown) {
    throw explainIfMissing(name, neededBy, thrown);
  }
}

export function explainIfMissing(name: string, neededBy: string, cause: unknown): unknown {
  const { code, message = '' } = cause as Partial<NodeJS.ErrnoException>;
  if (code !== 'MODULE_NOT_FOUND' || !message.includes(`'${name}'`)) return cause;
  return new WorkflowError('missing_package', `${neededBy} needs the package ${name}. Run: npm install ${name}`, {
    cause,
  });
}
