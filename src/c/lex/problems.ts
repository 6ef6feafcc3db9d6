import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { LexedFile } from './directives.js';
import type { SourceStore } from './sources.js';

/** What is wrong with a file whatever the configuration. */
export function problemOf({ file, problem, directives }: LexedFile, sources: SourceStore): Diagnostic | undefined {
  if (problem !== undefined) {
    const place = { file, offset: problem.offset };
    return diagnostic(
      'bad-file',
      problem.kind === 'binary' ? 'the file holds binary data, not C' : 'the file ends inside this comment',
      place,
    );
  }
  const unbalanced = directives.find(({ kind, hash, end }) => kind === 'unmatched' || hash === end);
  if (unbalanced === undefined) return undefined;
  if (unbalanced.opener !== undefined) {
    return diagnostic('bad-file', 'the file ends inside this conditional', sources.place(unbalanced.opener.hash));
  }
  return diagnostic(
    'bad-directive',
    `#${sources.text(unbalanced.hash + 1)} without #if`,
    sources.place(unbalanced.hash),
  );
}
