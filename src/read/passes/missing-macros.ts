/**
 * Lists the objects of a tracked type that are passed to something which a missing header may define. The argument is
 * rewritten as for a function, and that does not suit every macro:
 *
 *     #include <nv.h>      is not found, and has `#define READ_INTO(v) nv_read(&(v), sizeof(v))`
 *     READ_INTO(level);
 */
import { EXPANDED } from '../../c/lex/lexer.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import { trackedTypedef } from '../../c/types/derive.js';
import { isBuiltin } from '../../c/typing/calls.js';
import type { Unanalysed } from '../model.js';
import { notRead } from '../outcomes.js';
import type { Pass } from './pass.js';
import type { Run } from './run.js';

function isTrackedObject(argument: Expression): boolean {
  const node = withoutGroups(argument);
  const isObject = node.kind === 'unary' ? node.operator === '*' : ['name', 'access', 'subscript'].includes(node.kind);
  const typedef = trackedTypedef(node.type);
  return isObject && typedef !== undefined && typedef.member === undefined;
}

export class MissingMacros {
  private readonly calls = new Map<SourceToken, { readonly name: string; readonly place: Unanalysed }>();

  constructor(private readonly run: Pick<Run, 'sources' | 'known'>) {}

  /** A named build is refused for such a call. */
  addPass({ stream, reading }: Pass, sites: readonly Site[]): void {
    const { sources } = this.run;
    if (reading.rank === NAMED || !stream.diagnostics.some(({ id }) => id === 'missing-header')) return;
    for (const site of sites) {
      forEachExpression(site, (node) => {
        if (node.kind !== 'call' || node.callee.kind !== 'name' || node.callee.refers !== 'undeclared') return;
        const { name, first } = node.callee;
        // A call in a macro's body is listed there, and not at each use of that macro.
        const spelled = site.excerpt.sources[first - site.excerpt.offset]!;
        const token = sources.file(spelled).owned ? spelled : visibleToken(site.excerpt, first);
        if (isBuiltin(name) || !node.arguments.some(isTrackedObject) || !sources.file(token).owned) return;
        const reason = notRead(
          `'${name}' may be a macro of a header that is missing, and need more than a value`,
          reading,
        );
        this.calls.set(token, { name, place: { kind: 'macro', place: sources.place(token), reason } });
      });
    }
  }

  /** Without the names that some reading has found to be a function or a macro. */
  get unanalysed(): Unanalysed[] {
    const { sources, known } = this.run;
    return [...this.calls]
      .filter(
        ([token, { name }]) =>
          !known.isDeclared(name) && !(sources.text(token) === name && sources.tokens.flags[token]! & EXPANDED),
      )
      .map(([, { place }]) => place);
  }
}
