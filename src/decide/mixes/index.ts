/** A *mix* is a value of one typedef that is used as another, as in `celsius c = fahrenheit_value`. */
export { candidates, unknownBases } from './candidates.js';
