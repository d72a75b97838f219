import { Feature } from '../../errors/feature';
import type { Core } from '../../core';
import type { RunningInvocations } from './running-invocations';

export const INVOCATIONS = new Feature<{
  RunningInvocations: typeof RunningInvocations;
  runInvocations(core: Core, runtime: unknown): Promise<unknown>;
}>('invocations', "a state's 'invoke'");
