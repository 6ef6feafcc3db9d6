/**
 * Tells whether two spellings are one type in every build. `unsigned` and `uint32_t` are one on this target, but not on
 * the next, so only the project's own typedefs are resolved, and only those that have a single definition.
 */
import { cached } from '../../base/collections.js';
import type { Directive } from '../../c/lex/directives.js';
import type { Sources } from '../../c/lex/provenance.js';
import { Outline } from '../../c/outline/index.js';
import { textsOf } from '../../c/outline/tree.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import { spellType } from '../mixes/spell.js';

export const spellUnqualified = (type: CType): string => spellType({ ...type, qualifiers: 0 });

/** Whether another arm includes a header, and so may get the name from there, as with `#ifdef HAVE_STDINT_H`. */
function isFallback(arm: Directive | undefined, sources: Sources): boolean {
  const isBeside = ({ includes, parent }: Directive): boolean =>
    includes && parent !== arm && parent?.opener === arm!.opener;
  return arm !== undefined && sources.lexedAt(arm.hash).directives.some(isBeside);
}

export class Bases {
  private readonly settled = new Map<string, boolean>();

  constructor(private readonly sources: Sources) {}

  /** The most basic spelling that the type has in every build. */
  resolved(type: CType): CType {
    while (type.kind === 'named' && this.isSettled(type.typedef)) type = type.typedef.type;
    return type;
  }

  /** The same as text, which is equal for types that are one. */
  rootOf(given: CType): string {
    const type = this.resolved(given);
    const shape = bare(type);
    // An enum's spelling does not identify it. No type that spreads is an enum, so this matches none of them.
    return shape.kind === 'integer' && shape.enumeration ? 'enum' : spellUnqualified(type);
  }

  private isSettled({ name, owned, type, member, attributes }: Typedef): boolean {
    if (!owned || type.qualifiers !== 0 || (attributes.length > 0 && member === undefined)) return false;
    return cached(this.settled, name, () => this.hasOneText(name, member !== undefined));
  }

  private hasOneText(name: string, isStruct: boolean): boolean {
    const { sources } = this;
    const typedefs = Outline.of(sources).typedefsOf(name);
    if (typedefs.length === 1 && isFallback(sources.armAt(typedefs[0]!.last), sources)) return false;
    const texts = typedefs
      .map(({ first, last }) => textsOf(sources, first, last + 1))
      // A switchable type has a scalar definition too.
      .filter((words) => !isStruct || words.includes('{'));
    const varies = (word: string): boolean =>
      word === '#' || (!word.startsWith('STRONGIFY_') && sources.definitionsOf(word).length > 0);
    return new Set(texts.map((words) => words.join(' '))).size === 1 && !texts[0]!.some(varies);
  }
}
