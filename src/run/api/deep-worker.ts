/** The thread with the large stack. */
import { parentPort, workerData } from 'node:worker_threads';
import { failure } from './diagnostics.js';
import { StrongifyError } from './error.js';
import { isStackOverflow, perform, type TaskTry, type Message } from './task.js';

const send = (message: Message) => parentPort!.postMessage(message);

try {
  send({
    kind: 'result',
    result: await perform(workerData as TaskTry, (progress) => send({ kind: 'progress', progress })),
  });
} catch (error) {
  const reason = isStackOverflow(error) ? failure('too-deep', 'the code nests too deeply to analyse') : error;
  if (!(reason instanceof StrongifyError)) throw reason;
  send({ kind: 'failure', diagnostic: reason.diagnostic, earlier: reason.earlier });
}
