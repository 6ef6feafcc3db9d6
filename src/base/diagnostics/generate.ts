import type { Entry } from './entry.js';

export const generate = {
  'foreign-typedef': {
    severity: 'error',
    meaning: 'The typedef lies in a file that strongify may not edit: a system header, a library, or an excluded file.',
    advice: 'Give the meaning a typedef of your own on top of it, use that in your code, and migrate that name.',
  },
  'block-scope-typedef': {
    severity: 'error',
    meaning:
      'The typedef is declared only inside a function. Its operations are functions, which C does not allow there.',
    advice: 'Move the typedef to file scope, and run again.',
  },
  'macro-typedef': {
    severity: 'error',
    meaning: 'A macro declares the type, and also pastes its name or declares other things with it.',
    advice: 'Write this one typedef out in place of the macro, and run again.',
  },
  'unreadable-typedef': {
    severity: 'error',
    meaning: 'The declaration cannot be taken apart into a name, qualifiers and a base.',
    advice:
      'Write it as one whole `typedef base name;` in each #if arm, with its qualifiers spelled out, and run again.',
  },
  'unsupported-base': {
    severity: 'error',
    meaning:
      'No struct can stand in for the base: it is void, a function, incomplete or atomic, or has an attribute that would be lost.',
    advice:
      'Migrate a typedef of a pointer to it, or of its plain value type. For an incomplete struct, move the typedef below the body.',
  },
  'unknown-base': {
    severity: 'error',
    meaning: 'The base of the typedef is not declared in any header that was found, so its conversions are not known.',
    advice:
      'Pass the folder of the missing header after `--`, as in `-- -I vendor/include`, or use a compilation database.',
  },
  'already-distinct': {
    severity: 'error',
    meaning:
      'The typedef defines its own struct or union, which the compiler already keeps apart from every other type.',
    advice: 'Leave this type out. A second name for it, as in `typedef struct record disk_record;`, can be migrated.',
  },
  'unreadable-block': {
    severity: 'error',
    meaning: 'A generated block was changed beyond recognition, or was written by a newer release.',
    advice: 'Restore the block from version control, or upgrade strongify.',
  },
  'form-kept': {
    severity: 'warning',
    meaning:
      "The type was migrated as a struct alone for C, and its uses are written for that, so it cannot gain a scalar form; with `--default scalar` that is an error. A library's block is never changed either.",
    advice: 'Drop the setting, or undo the migration and repeat it with the setting.',
  },
  'calling-convention': {
    severity: 'warning',
    meaning:
      'On this target a struct is passed or returned differently from its member. That can cost time, and breaks callers that are not rebuilt.',
    advice: 'Migrate with --switchable, and define STRONGIFY_SCALAR in the builds that ship.',
  },
  'moved-lines': {
    severity: 'warning',
    meaning:
      'The type stays a scalar, but a block or a new macro stands above code that records its line, as `assert` does. The machine code differs in those numbers.',
    advice:
      'Nothing needs doing, unless you compare binaries. With --emit header a block takes only the line of its typedef.',
  },
  'aggregate-return': {
    severity: 'warning',
    meaning:
      'The build has -Waggregate-return, which warns of every function that returns a struct, and so of every strong type.',
    advice: 'Drop the flag, or migrate with --switchable and define STRONGIFY_SCALAR in the builds that have it.',
  },
  'tag-clash': {
    severity: 'warning',
    meaning:
      'The typedef has the same name as the tag of its base. C keeps the two apart; C++ does not, once they are different types.',
    advice: 'If C++ includes this file, rename the tag.',
  },
  'block-instead-of-macro': {
    severity: 'note',
    meaning: 'With --emit macro, a type that `new_type` cannot declare gets the written-out block.',
    advice: 'Nothing needs doing: both forms are used in the same way.',
  },
  'block-instead-of-header': {
    severity: 'note',
    meaning:
      'With --emit header, a block stays where its typedef stood if some build might not find a header beside that file, if the text would need another encoding, or if an earlier run put it there.',
    advice:
      'Nothing needs doing. You may move the block, with its first and last comment, to a header that every build finds.',
  },
  'new-header': {
    severity: 'note',
    meaning: 'With --emit header, a header includes the new ones that hold its blocks. They lie beside it.',
    advice: 'Add them wherever the header is listed: for installing, for packaging, and as a dependency.',
  },
} satisfies Record<string, Entry>;
