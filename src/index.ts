/** The library. docs/api.md describes it; every name here is a promise to its users. */
export { apply, inspect, patch } from './api/changes.js';
export { StrongifyError } from './api/error.js';
export { list, plan } from './api/run.js';
export type * from './api/types.js';
