export { PLACEHOLDER } from '../generated/templates.js';
