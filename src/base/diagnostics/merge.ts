import type { Entry } from './entry.js';

export const merge = {
  'conflict-markers': {
    severity: 'warning',
    meaning: 'A source holds the markers of a merge conflict, so the code around them cannot be read or compiled.',
    advice: 'Run `strongify --resolve`, which settles the conflicts that a migration caused, and names the others.',
  },
  'no-merge': {
    severity: 'error',
    meaning: '`--resolve` found no merge, rebase, cherry-pick or revert that has stopped, or git could not show it.',
    advice: 'After a merge that did not stop, catch up with `strongify --write`.',
  },
  'merge-conflict': {
    severity: 'error',
    meaning:
      'Both sides of a merge changed the same place, apart from the migration. All else is still settled, and written if that was asked for.',
    advice: 'Resolve it by hand, and run `strongify --resolve` again to catch up and compile the result.',
  },
  'not-caught-up': {
    severity: 'warning',
    meaning: 'While conflicts remain, the code that depends on them cannot be caught up or compiled.',
    advice: 'Resolve the conflicts, and run `strongify --resolve` again.',
  },
  'merge-undoes-migration': {
    severity: 'warning',
    meaning:
      'A type is migrated in the base of a merge, and weak on one side, as when a commit is picked onto an older branch. `--resolve` leaves that type alone.',
    advice: 'To carry migrated code to a weak branch, migrate that branch first.',
  },
  'merge-settled': {
    severity: 'note',
    meaning: '`--resolve` has merged these files again, without the conflicts that the migration caused.',
    advice: 'strongify stages nothing. Look over the result, and go on with git.',
  },
} satisfies Record<string, Entry>;
