import { constants } from 'node:os';
import { CommandError } from './command-error';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Runs work that ends by itself once `stop` has resolved, which the first signal brings about. A second signal rejects
 * without waiting for it, and says `consequence`.
 */
export async function withStopSignal(
  consequence: string,
  work: (stop: Promise<NodeJS.Signals>) => Promise<void>,
): Promise<void> {
  // A listener from before would tear the services down under the events that are still running.
  for (const signal of SIGNALS) process.removeAllListeners(signal);
  const stop = nextSignal();
  const impatience = stop.then(nextSignal).then((signal) => {
    throw new CommandError(`ended by ${signal}. ${consequence}`, undefined, 128 + constants.signals[signal]);
  });
  await Promise.race([work(stop), impatience]);
}

function nextSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const onSignal = (signal: NodeJS.Signals): void => {
      for (const each of SIGNALS) process.off(each, onSignal);
      resolve(signal);
    };
    for (const signal of SIGNALS) process.on(signal, onSignal);
  });
}
