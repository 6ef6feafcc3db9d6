import type { Entry } from './entry.js';

export const verify = {} satisfies Record<string, Entry>;
