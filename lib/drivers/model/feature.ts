import { Feature } from '../../errors/feature';
import type { snapshotOfModel } from './open-model';
import type { spawnOnModel } from './spawn-on-model';
import type { trigger } from './trigger';

export type { SyncTransaction, TriggerOptions } from './trigger';

export const MODELS = new Feature<{
  snapshotOfModel: typeof snapshotOfModel;
  spawnOnModel: typeof spawnOnModel;
  trigger: typeof trigger;
}>('models', 'a model');
