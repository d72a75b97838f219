import { complain } from '../output';

const TERMINAL_INTERVAL = 200;
const FIRST_PAUSE = 2000;
const LONGEST_PAUSE = 60_000;
const CLEAR_LINE = '\r\x1b[K';

/** Keeps one line up to date on a terminal. A log gets a line after ever longer pauses. Gives a function that ends it. */
export function showProgress(describe: () => string): () => void {
  const { stderr } = process;
  if (stderr.isTTY && process.env.TERM !== 'dumb') {
    const interval = setInterval(() => stderr.write(CLEAR_LINE + describe()), TERMINAL_INTERVAL);
    return () => {
      clearInterval(interval);
      stderr.write(CLEAR_LINE);
    };
  }
  const logAfter = (pause: number): NodeJS.Timeout =>
    setTimeout(() => {
      complain(describe());
      timer = logAfter(Math.min(2 * pause, LONGEST_PAUSE));
    }, pause);
  let timer = logAfter(FIRST_PAUSE);
  return () => clearTimeout(timer);
}
