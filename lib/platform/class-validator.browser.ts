// By name, so that a page gets only the rules that it uses. Bundlers give the application the `esm5` builds too.
import { Exclude, Expose, Transform, Type } from 'class-transformer';
// @ts-expect-error: the package has no declarations at this path.
import * as storage from 'class-transformer/esm5/storage.js';
import { buildMessage, getMetadataStorage, ValidateBy, Validator } from 'class-validator';
// @ts-expect-error: likewise.
import * as executor from 'class-validator/esm5/validation/ValidationExecutor.js';
import type { TransformerParts, ValidatorParts } from './class-validator';

export const loadValidator = (): ValidatorParts => ({ buildMessage, getMetadataStorage, ValidateBy, Validator });
export const loadTransformer = (): TransformerParts => ({ Exclude, Expose, Transform, Type });
export const EXECUTORS = [(): unknown => executor];
export const STORAGES = [(): unknown => storage];
