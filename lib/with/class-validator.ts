import { PAYLOAD_CLASSES } from '../core/payload/feature';
import * as parts from '../core/payload/payload-class';

PAYLOAD_CLASSES.parts = parts;

export {};
