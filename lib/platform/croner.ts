import type { Cron } from 'croner';
import { withRequire } from './with-require';

export function loadCron(): typeof Cron {
  return withRequire(() => require('croner') as { Cron: typeof Cron }).Cron;
}
