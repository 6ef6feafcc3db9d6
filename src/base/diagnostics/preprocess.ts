import type { Entry } from './entry.js';

export const preprocess = {
  'missing-header': {
    severity: 'warning',
    meaning:
      'An included header was not found. This is a warning where the code that uses the type can be understood without it: ' +
      'values passed to its functions are unwrapped. It is an error where such code cannot.',
    advice: 'Name its folder after `--`, as in `-- -Ivendor/include`, or give a compilation database with -p.',
  },
  'bad-directive': {
    severity: 'error',
    meaning: 'A preprocessing directive is malformed. This is only a warning in a file that cannot touch the type.',
    advice: 'Make the file compile, or leave it out with --exclude.',
  },
  'bad-macro': {
    severity: 'error',
    meaning: 'A macro cannot be expanded as it is used. This is only a warning in a file that cannot touch the type.',
    advice: 'Make the file compile, or leave it out with --exclude.',
  },
  'bad-file': {
    severity: 'error',
    meaning: 'A file is truncated, or is not text. This is only a warning if it cannot touch the type.',
    advice: 'Restore the file, or leave it out with --exclude.',
  },
  'error-directive': {
    severity: 'warning',
    meaning:
      'The flags lead to an `#error`, so they are probably not those of the real build. Analysis goes on past it.',
    advice: 'Give the flags of the build after `--`, or a compilation database with -p.',
  },
  'input-limit': {
    severity: 'error',
    meaning:
      'The input passes a limit on size, include depth, macro expansion or nesting. ' +
      'This is only a warning in a file that cannot touch the type.',
    advice:
      'Split a huge table over several sources, look for a file or macro that refers to itself, or leave the file out with --exclude.',
  },
} satisfies Record<string, Entry>;
