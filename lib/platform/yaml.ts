import type * as Yaml from 'yaml';
import { withRequire } from './with-require';

export function loadYaml(): typeof Yaml {
  return withRequire(() => require('yaml') as typeof Yaml);
}
