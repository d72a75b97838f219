/** The part of real-time.ts that the engine in memory uses. */
export const realTime = {
  nextTick: (work: () => void): void => queueMicrotask(work),
  // With a message, since a browser holds back timers: by 4 ms when they nest, and by a second in a hidden tab.
  setImmediate(work: () => void): void {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => (port1.close(), work()));
    port1.start();
    port2.postMessage(null);
  },
};

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => realTime.setImmediate(resolve));
}
