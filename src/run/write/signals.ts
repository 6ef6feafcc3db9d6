/** A signal comes too late once files are being replaced: finishing leaves a better tree than stopping. */

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ctrl-C asked to stop what is now done. The others ask the process to end, and get their effect unless someone else listens. */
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
