/** The preprocessor (C11 6.10). */
export { UnitStream } from './stream.js';
export { Workspace } from './workspace.js';
