import { Feature } from '../../errors/feature';
import type { checkSchema } from './check-schema';
import type { PayloadSchema } from './payload-schema';
import type { schemaInput } from './schema-input';

export const SCHEMAS = new Feature<{
  PayloadSchema: typeof PayloadSchema;
  checkSchema: typeof checkSchema;
  schemaInput: typeof schemaInput;
}>('schemas', 'a schema');
