import type { Routes } from '../route';

export const OVERVIEW_READS: Routes = {
  session: async ({ session }) => session,
};

export const OVERVIEW_ACTIONS: Routes = {};
