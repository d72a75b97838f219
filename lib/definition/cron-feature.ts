import { Feature } from '../errors/feature';
import type * as Cron from '../values/cron';

export const CRON = new Feature<typeof Cron>('cron', 'a cron timer');
