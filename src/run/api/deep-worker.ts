/** The thread with the large stack. */
import { parentPort, workerData } from 'node:worker_threads';
import { failure } from './diagnostics.js';
import { StrongifyError } from './error.js';
import type { Task } from './open.js';
import { isStackOverflow, type Message, perform } from './task.js';
import type { Progress } from './types.js';

const send = (message: Message) => parentPort!.postMessage(message);

try {
  const task = workerData as Task;
  const onProgress = (progress: Progress) => send({ kind: 'progress', progress });
  send({ kind: 'result', result: await perform({ ...task, options: { ...task.options, onProgress } }) });
} catch (error) {
  const reason = isStackOverflow(error) ? failure('too-deep', 'the code nests too deeply to analyse') : error;
  if (!(reason instanceof StrongifyError)) throw reason;
  send({ kind: 'failure', diagnostic: reason.diagnostic, earlier: reason.earlier });
}
