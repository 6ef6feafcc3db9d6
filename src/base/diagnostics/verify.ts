import type { Entry } from './entry.js';

export const verify = {
  'new-error': {
    severity: 'error',
    meaning:
      'The compiler rejects the migrated code, in a build that you named. The place is in the file as it is now, and the message quotes the line that strongify wrote. ' +
      'It is only a warning at a mix that you left for the compiler.',
    advice:
      'Simplify this line by hand and run again. Or write with --no-compile, and mend it afterwards. If the file is generated, leave it out with --exclude and change its generator.',
  },
  'new-warning': {
    severity: 'error',
    meaning:
      'The migrated code draws a compiler warning that the original did not. It is an error with --verify, and where the flags of the build make it one, as -Werror does. Otherwise it is a warning.',
    advice: 'If the warning is harmless, turn it off in the build or after `--`. If not, mend the original line first.',
  },
  'will-not-compile': {
    severity: 'warning',
    meaning:
      'The compiler rejects the migrated code in a place that refuses nothing: under options that you did not name, in a file that the database leaves out, or in a file that you left out.',
    advice:
      'Mend the place by hand afterwards. Or make it part of the run: name the flags with --also, or add the file to the paths.',
  },
  'not-compiled': {
    severity: 'warning',
    meaning:
      'A unit does not compile here even without the migration, so the compiler could not check the changes to it. Each such unit of a database is reported. Without one, they are reported only if no unit compiles. C++ files are reported together.',
    advice: 'Configure the project, or give the flags that it needs after `--`, and its compiler with --cc.',
  },
  'cxx-convention': {
    severity: 'error',
    meaning:
      'C++ sees the base of the type, and C sees the struct. A function or a function pointer carries the type between them, and this target passes or returns the two differently, or GCC links both with -flto. ' +
      'It is only a warning if the type is a scalar in all the C builds that you named.',
    advice:
      'Migrate with --default scalar, and define STRONGIFY_STRUCT only in a build that checks the C code and is not linked with C++.',
  },
  'unmade-source': {
    severity: 'error',
    meaning:
      'The database lists a source that the build has yet to make, from a file of the same name that uses the type and is not C, as `parse.c` is made from `parse.y`. strongify cannot rewrite that file, so the source would use the struct as a number.',
    advice:
      'Leave the made sources out with --exclude FOLDER, and afterwards rewrite by hand the files that they are made from. Or build once and run again: the compiler then shows each line that needs it.',
  },
  'symbol-vanished': {
    severity: 'error',
    meaning:
      'With --verify, a unit no longer defines an external function or variable, so a program that uses it would not link.',
    advice: 'Look for its definition in the diff, without --verify. If you gave --reformat, try without that.',
  },
  'data-differs': {
    severity: 'error',
    meaning:
      'With --verify, an external variable has different initial bytes after the migration, so the rewrite is wrong.',
    advice: 'Write its initialiser with plain numbers and full braces, and run again.',
  },
  'code-differs': {
    severity: 'warning',
    meaning:
      'With the types switched back to scalars, these functions or variables do not compile to the same code as before. ' +
      'The compiler may only have chosen other registers or another order, but equal behaviour is not shown for them.',
    advice: 'Read the diff of these functions, or run the tests that cover them.',
  },
  'no-scalar-form': {
    severity: 'warning',
    meaning: 'The migrated unit compiles, but its scalar form, which is made only for the comparison, does not.',
    advice: 'Read the diff of this unit, or run the tests that cover it.',
  },
  'unit-not-verified': {
    severity: 'warning',
    meaning:
      'There is no original to compare this unit with, most often because it does not compile with these flags on this machine.',
    advice:
      'Pass its flags after `--` or in a compilation database. If it is for another platform, verify again with --cc.',
  },
  'nothing-verified': {
    severity: 'error',
    meaning:
      'No source file that compiles and gives code includes any file that the migration changes, so --verify has shown nothing.',
    advice:
      'Pass the flags or the --cc that the sources need, add a source file that uses the headers, or leave out --verify.',
  },
  'test-failed': {
    severity: 'error',
    meaning: 'The command of --test passes in a copy of the project as it is, and fails in a migrated copy.',
    advice: 'Write without --test on a branch, and run the command there to see all of its output.',
  },
  'test-failed-before': {
    severity: 'error',
    meaning:
      'The command of --test fails in a copy of the project as it is, so its failure afterwards shows nothing, and nothing is written.',
    advice: 'Give a command that passes in a copy of the project. It must set up a Meson build folder itself.',
  },
  'test-shows-nothing': {
    severity: 'warning',
    meaning:
      'The command of --test passes without reading any file that the migration changes. Most often it uses a build folder outside the project, which builds the original files.',
    advice: 'Give a command that builds from the current folder, into a folder below it.',
  },
  'test-passed': {
    severity: 'note',
    meaning: 'The command of --test passes in a migrated copy of the project.',
    advice: 'Nothing needs doing.',
  },
  'cannot-verify': {
    severity: 'error',
    meaning:
      'The compiler cannot be run, or the temporary folder cannot take a scratch copy. The check of syntax needs room for two copies of the sources, --verify for three, and --test for two of the whole project.',
    advice:
      'Name a compiler with --cc, point TMPDIR at a folder with room, or do without: --no-compile, and no --verify or --test.',
  },
} satisfies Record<string, Entry>;
