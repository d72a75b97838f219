import type { LogEntry } from '../../durable/records/log-entry';
import type { Trouble } from '../../durable/records/trouble';
import { toJson } from '../output';
import { plainText } from '../text/plain-text';

/** In UTC. A deadline may lie beyond the last date there is. */
export function timeOf(milliseconds: number): string {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? String(milliseconds) : date.toISOString();
}

export function errorOf(error: LogEntry['error']): string {
  return error === undefined ? '' : `${error.message} [${error.code}]`;
}

/** Such as `hotel, try 2`. */
export function tryOf({ component, attempt }: Pick<LogEntry, 'component' | 'attempt'>): string {
  return [component, attempt && `try ${attempt}`].filter(Boolean).join(', ');
}

/** Such as `invoke:booking at hotel`. */
export function stuckAt({ event, component }: Pick<Trouble, 'event' | 'component'>): string {
  return component ? `${event} at ${component}` : event;
}

export function jsonLine(value: unknown): string {
  return `${plainText(toJson(value))}\n`;
}
