import { serveParent } from '../shared/serve-parent';
import { openRunner } from './open-runner';

serveParent(openRunner);
