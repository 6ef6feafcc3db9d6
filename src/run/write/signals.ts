/** Holds signals back while files are being replaced, since finishing leaves a better tree than stopping. */

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Ctrl-C is dropped, as the work is done. SIGTERM and SIGHUP end the process, unless the library's user listens for
 * them.
 */
function deliverLate(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT' || process.listenerCount(signal) > 1) return;
  stopListening();
  process.kill(process.pid, signal);
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, deliverLate);
}

/** A listener is called only between two turns of the event loop, so `action` is never broken into. */
export function uninterrupted<Result>(action: () => Result): Result {
  for (const signal of SIGNALS) if (!process.listeners(signal).includes(deliverLate)) process.on(signal, deliverLate);
  try {
    return action();
  } finally {
    // The second turn comes after the loop has looked for signals.
    setImmediate(() => setImmediate(stopListening));
  }
}
