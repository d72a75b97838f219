import { describeCompletion } from './completion';

describe('an editor', () => describeCompletion('tsconfig.json'));
