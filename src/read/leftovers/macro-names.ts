export { MacroNames } from '../macros/names.js';
