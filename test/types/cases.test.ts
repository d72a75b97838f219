import { join } from 'node:path';
import { TSC } from '../install/working-tree';
import { describeCases } from './expectations';

describe('the compiler, given the source', () => {
  // It checks again only what a change can affect, and repeats its other errors.
  const flags = ['--incremental', '--tsBuildInfoFile', join(__dirname, '../.cache/cases.tsbuildinfo')];
  describeCases(() => ({ tsc: TSC, project: __dirname, flags }), ['cases', 'legacy-cases']);
});
