import { CHECKPOINTS, Checkpoints, Conversions } from '../checkpoint';

CHECKPOINTS.parts = { Checkpoints, Conversions };

export {};
