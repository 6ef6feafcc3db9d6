import type { Entry } from './entry.js';

export const migration = {} satisfies Record<string, Entry>;
