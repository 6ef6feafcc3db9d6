/** Recognises strongify's inputs, and its saved patches and reports. They name the types, but are not code. */
import { basename } from 'node:path';

export const SETTINGS_FILE = 'strongify.json';
export const DATABASE_FILE = 'compile_commands.json';

const OWN_OUTPUT = [
  // Our own diff. Another tool's has a message, an index line or a date among these lines.
  /^(diff --git .*\r?\n(new file mode .*\r?\n)?)?--- ("?a\/[^\t\r\n]*\t?|\/dev\/null)\r?\n\+\+\+ .*\r?\n@@ [^@]* @@\r?\n/,
  // Any patch that adds a block is a migration, whatever printed it.
  /^\+[ \t]*\/\* strongify: begin /m,
  /^\{\s*"version": \d+,\s*"(written|typedefs)":/,
  /^\{[^]{0,400}"driver": \{\s*"name": "strongify"/,
];

/** `text` need only be the file's start, except for a patch that another tool has printed. */
export const isOwnFile = (path: string, text: string): boolean =>
  [SETTINGS_FILE, DATABASE_FILE].includes(basename(path)) || OWN_OUTPUT.some((pattern) => pattern.test(text));
