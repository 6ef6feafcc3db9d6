import type { Entry } from './entry.js';

export const project = {} satisfies Record<string, Entry>;
