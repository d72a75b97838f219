// What the floors above may use of checkpoints.
export { checkShape, STATE } from './check-shape';
export type { Checkpoint, CheckpointEvent, StoredPayload, TypeNote } from './checkpoint';
export { Checkpoints } from './checkpoints';
export { Conversions, type Classes } from './conversions';
export { unpackCheckpoint } from './packed-lists';
export { readCheckpoint } from './read-checkpoint';
export { amendCheckpoint, type Amendment } from './amend';
export { CHECKPOINTS } from './feature';
