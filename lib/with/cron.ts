import { CRON } from '../definition/cron-feature';
import * as cron from '../values/cron';

CRON.parts = cron;

export {};
