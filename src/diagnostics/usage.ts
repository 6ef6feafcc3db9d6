import type { Entry } from './entry.js';

export const usage = {} satisfies Record<string, Entry>;
