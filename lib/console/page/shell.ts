import { createContext, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { SessionView } from '../views';
import type { DialogProps } from './parts/confirm';

/** What every page gets from the frame around it. */
export interface Shell {
  readonly session: SessionView;
  /** Shows a dialog. It stays as it was opened, whatever the page under it does meanwhile. Resolves when it closes. */
  readonly ask: (dialog: (onClose: DialogProps['onClose']) => VNode) => Promise<void>;
}

export const ShellContext = createContext<Shell | undefined>(undefined);

export function useShell(): Shell {
  return useContext(ShellContext) as Shell;
}
