import { Feature } from '../errors/feature';
import type { Checkpoints } from './checkpoints';
import type { Conversions } from './conversions';

export const CHECKPOINTS = new Feature<{ Checkpoints: typeof Checkpoints; Conversions: typeof Conversions }>(
  'checkpoints',
  'a checkpoint',
);
