/** strongify's own settings, and its output where someone has saved it in the project. They name the types, and are no code. */
import { basename } from 'node:path';

export const SETTINGS_FILE = 'strongify.json';

const OWN_OUTPUT = [
  // Other tools put a message, an index line or a date among these lines.
  /^(diff --git .*\r?\n(new file mode .*\r?\n)?)?--- ("?a\/[^\t\r\n]*\t?|\/dev\/null)\r?\n\+\+\+ .*\r?\n@@ [^@]* @@\r?\n/,
  // Any patch that adds a block is a migration, whatever printed it.
  /^\+[ \t]*\/\* strongify: begin /m,
  /^\{\s*"version": \d+,\s*"(written|typedefs)":/,
  /^\{[^]{0,400}"driver": \{\s*"name": "strongify"/,
];

/** `text` need only be the file's start, except for a patch that another tool has printed. */
export const isOwnFile = (path: string, text: string): boolean =>
  basename(path) === SETTINGS_FILE || OWN_OUTPUT.some((pattern) => pattern.test(text));
