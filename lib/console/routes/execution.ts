import type { Routes } from '../route';

export const EXECUTION_READS: Routes = {};

export const EXECUTION_ACTIONS: Routes = {};
