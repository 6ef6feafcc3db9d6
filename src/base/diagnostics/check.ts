import type { Entry } from './entry.js';

export const check = {
  'syntax-error': {
    severity: 'error',
    meaning:
      'The code is not C that strongify can read. It is an error where the code can touch a migrated type, ' +
      'since a use would be missed, and a warning elsewhere.',
    advice: 'Check that the file compiles. If it needs flags or headers, give them after `--` or with -p.',
  },
  'unknown-member': {
    severity: 'error',
    meaning:
      'Code that can touch a migrated type names a member that its struct or union lacks, so its type is unknown.',
    advice: 'Check that the file compiles. If the member depends on a macro, define it after `--`.',
  },
  'unclear-initialiser': {
    severity: 'error',
    meaning:
      'An initialiser list leaves out inner braces or has an index that strongify cannot compute, ' +
      'so it cannot tell which values belong to a migrated type.',
    advice: 'Put braces around the values of each inner array and struct.',
  },
  'nesting-limit': {
    severity: 'error',
    meaning: 'Brackets, blocks, prefix operators or declarators are nested more than 1,000 levels deep.',
    advice: 'Split the construct, or leave the file out with --exclude.',
  },
} satisfies Record<string, Entry>;
