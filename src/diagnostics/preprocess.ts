import type { Entry } from './entry.js';

export const preprocess = {} satisfies Record<string, Entry>;
