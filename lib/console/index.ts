export type { ConsoleAccess } from './access';
export { createConsole, type ConsoleHandler, type ConsoleOptions } from './create-console';
export { toNodeListener } from './node-listener';
