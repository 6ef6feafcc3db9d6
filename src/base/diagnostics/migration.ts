import type { Entry } from './entry.js';

export const migration = {
  'unknown-type': {
    severity: 'error',
    meaning: 'No typedef in the analysed files has this name, or matches this pattern.',
    advice: 'Run `strongify list` to see the typedefs, and check the paths and compiler flags.',
  },
  mix: {
    severity: 'warning',
    meaning:
      'Two different types meet in arithmetic, a comparison, an assignment, an argument or a return. The rewrite keeps the behaviour, ' +
      'through an explicit conversion and a marker comment. With `--on-mix fail` it is an error.',
    advice: 'If it is a bug, fix it or pass --convert FROM:TO=function; if it is intended, delete the marker comment.',
  },
  'frequent-mix': {
    severity: 'warning',
    meaning:
      'Two types meet on two dozen lines or more, which is more likely a habit than a bug. This one warning stands for them all. ' +
      'A migration still marks each place, and with `--on-mix fail` it is an error.',
    advice: 'If the two are meant to meet, pass --compatible A:B; otherwise migrate them, and go through the marks.',
  },
  'outside-role': {
    severity: 'warning',
    meaning:
      'An operator is applied to a type whose role lacks it, such as `+` to a handle. The rewrite keeps the behaviour on raw values, ' +
      'and marks the place as it does a mix. With `--on-mix fail` it is an error.',
    advice: 'If it is a bug, fix it; if it is intended, delete the marker comment, or choose another role.',
  },
  'plain-value': {
    severity: 'warning',
    meaning:
      'Code that was added after a migration gives a plain variable, member or call where the type is wanted, or compares the two. ' +
      'The compiler rejects that, and catching up makes it compile. With `--on-mix fail` it is an error.',
    advice:
      'Check that the value is one of the type. If it is, give its declaration the type, or write the conversion yourself.',
  },
  'unclear-meaning': {
    severity: 'error',
    meaning:
      'Code that was added after a migration uses a migrated macro on plain numbers. The result depends on whether the macro had a cast ' +
      'or parentheses, which its definition no longer shows.',
    advice:
      'Define the macro as it was, with `_raw` after its name, and use that here. Or convert the value to the type yourself.',
  },
  'unusable-role': {
    severity: 'error',
    meaning:
      'A handle must be a number or a pointer, flags an integer, and a quantity or a point a number. The difference of a point must be migrated with it, or before.',
    advice: 'Choose another role, or name the difference with --type too.',
  },
  'role-kept': {
    severity: 'warning',
    meaning:
      '`--role` asks for another role than the type was migrated with. Its code relies on the operations that it has, so they stay.',
    advice: 'Drop the setting, or undo the migration and repeat it with the role.',
  },
  'unusable-converter': {
    severity: 'error',
    meaning:
      'The function named to convert a mix does not exist, has another signature, or is not declared before the mix.',
    advice:
      'Name a function that takes the one type and returns the other, and declare it in a header that the file includes.',
  },
  'generated-file': {
    severity: 'warning',
    meaning: 'A changed file says at its top that some program writes it. It is migrated, so that the build works.',
    advice: 'Change its generator to write the same, or the next regeneration breaks the build.',
  },
  'long-lines': {
    severity: 'note',
    meaning: 'The project has a `.clang-format`, and the migration makes lines longer than its limit.',
    advice: 'Add --reformat, to run clang-format on the changed lines alone.',
  },
  'cannot-reformat': {
    severity: 'error',
    meaning: '`--reformat` was given, and clang-format is missing or fails, or a changed file has no `.clang-format`.',
    advice: 'Install clang-format 13 or later and give the project a .clang-format, or leave out --reformat.',
  },
  retyped: {
    severity: 'note',
    meaning: 'Spreading gives a plain declaration the type. The message says where the type came from.',
    advice: 'If it holds something else, leave it out in the review.',
  },
  'not-retyped': {
    severity: 'note',
    meaning:
      'A plain declaration carries the type, but spreading leaves it: its range would change in some build, its signature is fixed, code that is not edited uses it, or the type cannot be named there.',
    advice: 'Nothing need be done. If the change is safe, give it the type yourself before migrating.',
  },
  'bad-seed': {
    severity: 'error',
    meaning: '`--introduce` names a declaration that is not there, or a type whose name is taken.',
    advice: 'Give the line and the name of a variable, parameter, member or function whose type is a plain number.',
  },
  'unusable-seed': {
    severity: 'error',
    meaning: 'A declaration that `--introduce` names cannot take the type. The first seed of a type gives its base.',
    advice: 'Choose another declaration.',
  },
  'kept-raw': {
    severity: 'note',
    meaning:
      'A declaration cannot hold a struct, or others depend on its being the base type. It is respelled as `T_raw`, and its values are ' +
      'converted where they meet the strong type.',
    advice: 'Nothing need be done; the compiler will not catch a mix in this one declaration.',
  },
  'declaration-aligned': {
    severity: 'note',
    meaning:
      'One declaration of a function or variable spelled the base type where another spelled the typedef. Both now spell the typedef.',
    advice: 'Nothing need be done.',
  },
  'macro-copied': {
    severity: 'note',
    meaning:
      'No one body serves every expansion of a macro, so those that handle the type use a copy, which stands below the original.',
    advice: 'Keep the two in step, or turn the macro into functions.',
  },
  'configuration-left': {
    severity: 'warning',
    meaning:
      'A configuration that was explored, and not named, needs another spelling than the named builds do. They won, so it may no ' +
      'longer compile. This is said once; every such place is listed as not analysed.',
    advice: 'If you build that configuration, name it with --also "FLAGS", and it will come out right too.',
  },
  'not-strict': {
    severity: 'error',
    meaning: '`--strict` was given, and something that can touch the type would be left as it is.',
    advice: 'Rewrite or delete the places that are listed, name their builds with --also, or drop --strict.',
  },
  'template-edited': {
    severity: 'note',
    meaning:
      'The build makes a changed header from a template, such as `config.h.in`. The same changes were made there.',
    advice: 'Nothing need be done.',
  },
  'template-differs': {
    severity: 'warning',
    meaning:
      'A changed header differs from its template where a change goes, so the build would undo it. This is an error unless the header is a file of the project too.',
    advice:
      'Configure the project again if the header is old. Otherwise leave the template out with --exclude, and change it by hand.',
  },
  'assertion-text': {
    severity: 'note',
    meaning:
      'An assertion prints its condition when it fails. The condition was rewritten, so the message shows the new spelling.',
    advice: 'Nothing need be done, unless something matches on that message.',
  },
  'excluded-use': {
    severity: 'error',
    meaning:
      'An excluded header defines a function with the type, and files of the project include it. They would no longer compile.',
    advice: 'Stop excluding that header, or have its function use the base type.',
  },
  'quoted-text': {
    severity: 'error',
    meaning:
      'Text that must be rewritten is also pasted with `##`, or stringified with `#` in a way that cannot be kept.',
    advice:
      'Compute the value in a variable before the macro is invoked, or pass the string as an argument of its own.',
  },
  'cannot-place': {
    severity: 'error',
    meaning:
      'A conversion belongs inside a macro that is not part of the project, or around an expression that starts and ends in different macros or files. With `--switchable` it cannot go around a directive either.',
    advice: 'Compute the value in a variable first, or put parentheses around the body and parameters of the macro.',
  },
  'uses-disagree': {
    severity: 'error',
    meaning:
      'One piece of source text is compiled in several configurations, inclusions or expansions, and they need different edits.',
    advice: 'Write the statement out once for each case, or give its operands the same type in all of them.',
  },
  'type-in-pragma': {
    severity: 'error',
    meaning:
      'An OpenMP reduction is declared for the type, with operators that a struct lacks. It is a warning if the build leaves OpenMP off.',
    advice: 'Spell the base type in the pragma, and run again.',
  },
  'incompatible-pointer': {
    severity: 'error',
    meaning:
      'A function pointer or a pointer to a pointer involves the type, is converted to one that does not, and no declaration can be changed to reconcile them.',
    advice: 'Give the pointer type a typedef, and use that in the cast.',
  },
} satisfies Record<string, Entry>;
