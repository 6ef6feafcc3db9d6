export { changesOf, isWritten, type FileChange } from './changes.js';
export { hunksOf, patchProblems, unifiedDiff } from './patch.js';
export type { Hunk, HunkLine } from './hunks.js';
export { recover } from './recover.js';
export { asStored } from './stored.js';
export { writeAll } from './transaction.js';
