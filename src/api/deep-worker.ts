/** The thread with the large stack. */
import { parentPort, workerData } from 'node:worker_threads';
import { Failure } from '../diagnostics/index.js';
import { finding, publish } from './diagnostics.js';
import { isStackOverflow, perform, type Attempt, type Message } from './task.js';

const send = (message: Message) => parentPort!.postMessage(message);

try {
  send({ kind: 'result', result: await perform(workerData as Attempt, (progress) => send({ kind: 'progress', progress })) });
} catch (error) {
  if (error instanceof Failure) send({ kind: 'failure', diagnostic: publish(error.diagnostic) });
  else if (isStackOverflow(error)) send({ kind: 'failure', diagnostic: finding('too-deep', 'the code nests too deeply to analyse') });
  else throw error;
}
