import type { Entry } from './entry.js';

export const usage = {
  'bad-usage': {
    severity: 'error',
    meaning: 'An option is unknown, lacks its value, has a value it cannot take, or contradicts another.',
    advice: 'Run `strongify --help` for the options and examples.',
  },
  'bad-config': {
    severity: 'error',
    meaning: '`strongify.json` cannot be read, is not JSON, or has a key or value that its schema does not allow.',
    advice: 'Correct the file. Its keys are the long options in camel case, such as "types", "onMix" and "keepGoing".',
  },
  'no-type': {
    severity: 'error',
    meaning: 'Nothing says which typedef to migrate, none is migrated yet, and the run cannot ask.',
    advice: 'Add `--type NAME`, or "types" in strongify.json. `strongify list` shows the candidates.',
  },
  'parts-left': {
    severity: 'note',
    meaning:
      'These files still use the type as a number. After `--only` that is a note. With `--default struct` it is an error, since they would no longer compile.',
    advice: 'Migrate the other parts with `--only`, and then run with `--default struct`.',
  },
  'no-series': {
    severity: 'error',
    meaning:
      'The patches of `--series` cannot be written: the folder is unfit, or the tree does not build to begin with.',
    advice: 'Name a new folder, and first catch up with the types that are structs already.',
  },
  'pending-change': {
    severity: 'error',
    meaning: 'Under `--check`: the file has code written for the weak type, which a migration would rewrite.',
    advice:
      'Read the patch first: where the compiler rejected a plain value, the value may be the mistake, and `--write` would convert it.',
  },
  'marked-mix': {
    severity: 'error',
    meaning:
      'Under `--check`: a migration found a mix of two types here, kept its behaviour, and marked it for a person to judge.',
    advice: 'Correct the mix if it is a bug. If it is intended, delete the marker comment.',
  },
  'existing-mix': {
    severity: 'warning',
    meaning: 'From `strongify list`: a value of one weak typedef is used as another, and the compiler cannot tell.',
    advice: 'Convert the value if this is a bug, or cast it if it is intended.',
  },
  'typedef-not-listed': {
    severity: 'warning',
    meaning:
      'From `strongify list`: the base of a typedef is a name that nothing declares, so the table leaves it out.',
    advice: 'If the build defines that name, give its flags after `--`, or a compilation database with -p.',
  },
  'not-analysed': {
    severity: 'note',
    meaning:
      'Text that can touch the type is left as it is. The message starts with what will happen there: it will not compile, it may compute otherwise, or it was not read. The summary lists these places; SARIF and GitHub output carry them under this id.',
    advice: 'Read the place, and build whatever uses it after the migration.',
  },
  'cannot-print': {
    severity: 'error',
    meaning: 'Standard output could not be written, so the diff or report is incomplete. A closed pipe does not count.',
    advice: 'Free some space or send the output elsewhere, and run the command again.',
  },
  'too-deep': {
    severity: 'error',
    meaning: 'The code nests so deeply that the analysis ran out of stack, even on a second try with a far larger one.',
    advice: 'Leave out the file that holds the deep expression with `--exclude`, or split the expression.',
  },
  'internal-error': {
    severity: 'error',
    meaning: 'strongify met a case that it does not handle. This is a bug in strongify, whatever the input.',
    advice: 'Please report it with the code that causes it. STRONGIFY_DEBUG=1 prints the stack trace.',
  },
} satisfies Record<string, Entry>;
