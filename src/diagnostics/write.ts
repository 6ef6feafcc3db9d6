import type { Entry } from './entry.js';

export const write = {} satisfies Record<string, Entry>;
