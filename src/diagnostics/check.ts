import type { Entry } from './entry.js';

export const check = {} satisfies Record<string, Entry>;
