import { MODELS } from '../drivers/model/feature';
import { snapshotOfModel } from '../drivers/model/open-model';
import { spawnOnModel } from '../drivers/model/spawn-on-model';
import { trigger } from '../drivers/model/trigger';

MODELS.parts = { snapshotOfModel, spawnOnModel, trigger };

export {};
