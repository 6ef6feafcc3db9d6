/** The library. docs/api.md describes it; every name here is a promise to its users. */
export { apply, inspect, patch } from './run/api/changes.js';
export { StrongifyError } from './run/api/error.js';
export { list, plan } from './run/api/run.js';
export type * from './run/api/types.js';
