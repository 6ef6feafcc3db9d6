import type { Entry } from './entry.js';

export const generate = {} satisfies Record<string, Entry>;
