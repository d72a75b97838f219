import { Cron } from 'croner';

export const loadCron = (): typeof Cron => Cron;
