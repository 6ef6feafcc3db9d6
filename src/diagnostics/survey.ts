import type { Entry } from './entry.js';

export const survey = {} satisfies Record<string, Entry>;
