export type { ConsoleAccess } from './access';
export { createConsole, type ConsoleHandler, type ConsoleOptions } from './create-console';
