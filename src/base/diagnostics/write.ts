import type { Entry } from './entry.js';

export const write = {
  'binary-patch': {
    severity: 'warning',
    meaning: 'A text patch cannot carry UTF-16, so the change to such a file is given as a git binary patch.',
    advice: 'Apply it with `git apply` or use --write. To read the change, run strongify in a terminal.',
  },
  'changed-since-read': {
    severity: 'error',
    meaning:
      'A file was changed, added or removed after strongify read it. Nothing is written, so that edit is not lost.',
    advice: 'Run strongify again.',
  },
  'read-only': {
    severity: 'error',
    meaning:
      'A file that must change, or its folder, is read-only, or only its owner may replace it. Nothing is written.',
    advice: 'Make it writable, or check it out for editing, and run strongify again.',
  },
  'outside-project': {
    severity: 'error',
    meaning: 'A file that must change lies outside the project, or is now reached through a link. Nothing is written.',
    advice: 'Run strongify from a folder that holds the real file.',
  },
  'write-failed': {
    severity: 'error',
    meaning: 'A write failed, as on a full disk. Files already replaced are put back, at once or by the next run.',
    advice: 'Remove the cause, and run strongify again.',
  },
  'project-locked': {
    severity: 'error',
    meaning: 'Another run has been writing to the same files for too long to wait.',
    advice: 'Run strongify again when it has finished. If there is no such run, delete the lock file.',
  },
  'hard-link-split': {
    severity: 'note',
    meaning: 'A changed file had other hard links, which may lie outside the project. They keep the old text.',
    advice: 'Link them again if they should follow.',
  },
  recovered: {
    severity: 'note',
    meaning: 'An earlier run was killed while writing. Its changes were undone, or kept if all of them had been made.',
    advice: 'Nothing needs doing.',
  },
  'recovery-incomplete': {
    severity: 'warning',
    meaning:
      'An earlier run was killed while writing, and some of its changes could not be undone safely, or its backups could not be removed.',
    advice: 'Compare the files named with version control, and mend them by hand.',
  },
  'interrupted-write': {
    severity: 'error',
    meaning:
      'A run in a folder above this project was killed while writing. It is only a warning if none of its files lies in this project.',
    advice: 'Run strongify in that folder, which undoes the write. `strongify list` will do.',
  },
  'bad-journal': {
    severity: 'error',
    meaning: 'The journal of an interrupted write is damaged, of a newer format, or leads outside the project.',
    advice:
      'Use the version of strongify that wrote it, or restore the files from version control and delete the journal.',
  },
} satisfies Record<string, Entry>;
