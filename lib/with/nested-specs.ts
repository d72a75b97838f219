import { NESTED_SPECS } from '../definition/nested/feature';
import { nestedSpecRule } from '../definition/nested/nested-rule';

NESTED_SPECS.parts = nestedSpecRule;

export {};
