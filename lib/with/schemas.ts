import { checkSchema } from '../core/payload/check-schema';
import { PayloadSchema } from '../core/payload/payload-schema';
import { SCHEMAS } from '../core/payload/schema-feature';
import { schemaInput } from '../core/payload/schema-input';

SCHEMAS.parts = { PayloadSchema, checkSchema, schemaInput };

export {};
