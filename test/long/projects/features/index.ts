/** Every feature, by name. A new one changes the project that each seed gives. */
import { ARITHMETIC } from './arithmetic.js';
import { CONSTANTS } from './constants.js';
import { HEADERS } from './headers.js';
import { MACROS } from './macros.js';
import type { Features } from './model.js';
import { OPERANDS } from './operands.js';
import { PLAIN } from './plain.js';
import { SPECIFIERS } from './specifiers.js';
import { STRINGS } from './strings.js';
import { TABLES } from './tables.js';
import { TOKENS } from './tokens.js';

/** Those that give `--spread` something to do. */
export const SPREADABLE = Object.keys(PLAIN);

export const FEATURES: Features = {
  ...ARITHMETIC,
  ...CONSTANTS,
  ...HEADERS,
  ...MACROS,
  ...OPERANDS,
  ...PLAIN,
  ...SPECIFIERS,
  ...STRINGS,
  ...TABLES,
  ...TOKENS,
};
