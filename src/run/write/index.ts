export { changesOf, isWritten, type FileChange } from '../patch/changes.js';
export { hunksOf, patchProblems, unifiedDiff } from '../patch/patch.js';
export { recover } from './recover.js';
export { asStored } from '../patch/stored.js';
export { writeAll } from './transaction.js';
