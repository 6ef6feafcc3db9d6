import type { Entry } from './entry.js';

export const verify = {
  'new-error': {
    severity: 'error',
    meaning:
      'With --verify, the migrated code has a compile error that the original did not. The line shown is the migrated one.',
    advice:
      'Simplify the construct on this line by hand and run again, or write without --verify and mend it afterwards.',
  },
  'new-warning': {
    severity: 'error',
    meaning:
      'With --verify, the migrated code draws a compiler warning that the original did not. The line shown is the migrated one.',
    advice:
      'If the warning is harmless, turn it off after `--` or write without --verify; if not, mend the original line first.',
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
    severity: 'warning',
    meaning: 'The command of --test fails in a copy of the project as it is, so its failure afterwards shows nothing.',
    advice: 'Give a command that passes in a fresh copy. It must configure any CMake or Meson build folder itself.',
  },
  'test-passed': {
    severity: 'note',
    meaning: 'The command of --test passes in a migrated copy of the project.',
    advice: 'Nothing needs doing.',
  },
  'cannot-verify': {
    severity: 'error',
    meaning:
      '--verify needs a C compiler that it can run, and a temporary folder with room for three copies of the sources. --test needs room for two copies of the whole project.',
    advice: 'Name a compiler with --cc, point TMPDIR at a folder with room, or leave out --verify.',
  },
} satisfies Record<string, Entry>;
