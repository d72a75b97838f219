const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';

/** A bar on the last line of a terminal. In a pipe or a log it writes nothing. */
export class Progress {
  private readonly isShown = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private done = 0;

  constructor(private readonly total: number) {
    this.draw();
  }

  /** Counts rows as dealt with. `print` reports on them, and its lines go above the bar. */
  advance(rows: number, print: () => void): void {
    this.clear();
    print();
    this.done += rows;
    this.draw();
  }

  /** Never goes back: an import that has just ended has no progress to read. */
  moveTo(rows: number): void {
    if (rows > this.done) this.advance(rows - this.done, () => undefined);
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
  }

  private draw(): void {
    if (!this.isShown || this.total === 0) return;
    const bar = '#'.repeat(Math.floor((BAR_WIDTH * this.done) / this.total)).padEnd(BAR_WIDTH, '-');
    process.stderr.write(`[${bar}] ${this.done}/${this.total} rows`);
  }
}
