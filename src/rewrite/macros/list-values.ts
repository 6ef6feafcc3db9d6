/**
 * Before C99 every value in an initialiser list must be constant, which a name that has the type is not. The flags do
 * not tell how else a project is built, but code that already has one of these cannot be built as C89:
 *
 *     { .x = 1 }        (struct point){ 1, 2 }        for (T t = 0; ; )
 */
import type { Directive } from '../../c/lex/directives.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Initialiser, Site } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import type { SourceFile } from '../../project/model.js';

function designatorsIn(initialiser: Initialiser | undefined): number[] {
  if (initialiser?.kind !== 'list') return [];
  return initialiser.elements.flatMap((element) => element.designators[0]?.dot ?? designatorsIn(element));
}

/** The positions of the site's constructs that C89 lacks. */
function newConstructsIn(site: Site): number[] {
  const found = site.items.flatMap((item) => {
    if (item.kind !== 'declaration') return [];
    return item.context === 'for' ? item.first : item.declarators.flatMap((it) => designatorsIn(it.initialiser));
  });
  forEachExpression(site, (node) => node.kind === 'compound-literal' && found.push(node.first));
  return found;
}

export class ListValues {
  /** The arms that hold such a construct, or the file if it is in no arm. */
  private readonly modern = new Set<Directive | SourceFile>();

  constructor(
    sites: readonly Site[],
    private readonly sources: Sources,
  ) {
    for (const site of sites) {
      const { frames, offset, sources: tokens } = site.excerpt;
      for (const at of newConstructsIn(site)) {
        const token = tokens[at - offset]!;
        if (frames[at - offset]!.kind === 'file') this.modern.add(sources.armAt(token) ?? sources.file(token));
      }
    }
  }

  /** Whether every build that compiles the token lets a list in a function hold any value. */
  mayBeComputedAt(token: SourceToken): boolean {
    for (let arm = this.sources.armAt(token); arm; arm = arm.parent) if (this.modern.has(arm)) return true;
    return this.modern.has(this.sources.file(token));
  }
}
