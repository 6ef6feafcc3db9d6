import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { LexedFile } from './directives.js';
import type { SourceStore } from './sources.js';

/** What is wrong with a file whatever the configuration. */
export function problemOf({ file, problem, directives }: LexedFile, sources: SourceStore): Diagnostic | undefined {
  if (problem !== undefined) {
    const message =
      problem.kind === 'binary' ? 'the file holds binary data, not C' : 'the file ends inside this comment';
    return diagnostic('bad-file', message, { file, offset: problem.offset });
  }
  const unbalanced = directives.find(({ kind, hash, end }) => kind === 'unmatched' || hash === end);
  if (unbalanced === undefined) return undefined;
  const { opener, hash } = unbalanced;
  if (opener) return diagnostic('bad-file', 'the file ends inside this conditional', sources.place(opener.hash));
  return diagnostic('bad-directive', `#${sources.text(hash + 1)} without #if`, sources.place(hash));
}
