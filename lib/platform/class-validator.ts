import type * as ClassTransformer from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';
import type * as ClassValidator from 'class-validator';
import type { ValidationExecutor } from 'class-validator/types/validation/ValidationExecutor';
import { withRequire } from './with-require';

export type ValidatorParts = Pick<
  typeof ClassValidator,
  'ValidateBy' | 'Validator' | 'buildMessage' | 'getMetadataStorage'
>;
export type TransformerParts = Pick<typeof ClassTransformer, 'Exclude' | 'Expose' | 'Transform' | 'Type'>;
export type Executor = typeof ValidationExecutor;
export type Storage = MetadataStorage;

// class-validator takes longer to load than all the rest together, so both load only for a payload class.
export const loadValidator = (): ValidatorParts => withRequire(() => require('class-validator') as ValidatorParts);
export const loadTransformer = (): TransformerParts =>
  withRequire(() => require('class-transformer') as TransformerParts);

export const EXECUTORS: readonly (() => { ValidationExecutor: Executor })[] = [
  () => withRequire(() => require('class-validator/cjs/validation/ValidationExecutor') as never),
];

export const STORAGES: readonly (() => { defaultMetadataStorage: Storage })[] = [
  () => withRequire(() => require('class-transformer/cjs/storage') as never),
  // A bundler may give the application this build, which has a storage of its own.
  () => withRequire(() => require('class-transformer/esm5/storage') as never),
];
