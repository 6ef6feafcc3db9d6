/**
 * Tells whether two spellings are one type in every build. `unsigned` and `uint32_t` are one on this target, but not on
 * the next, so only the project's own typedefs are resolved, and only those that have a single definition.
 */
import { cached } from '../../base/collections.js';
import type { Sources } from '../../c/lex/provenance.js';
import { Outline } from '../../c/outline/index.js';
import { textsOf } from '../../c/outline/tree.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import { spellType } from '../mixes/spell.js';

export const spellUnqualified = (type: CType): string => spellType({ ...type, qualifiers: 0 });

export class Bases {
  private readonly settled = new Map<string, boolean>();

  constructor(private readonly sources: Sources) {}

  /** The most basic spelling that the type has in every build. */
  rootOf(type: CType): string {
    while (type.kind === 'named' && this.isSettled(type.typedef)) type = type.typedef.type;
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
    const texts = Outline.of(sources)
      .typedefsOf(name)
      .map(({ first, last }) => textsOf(sources, first, last + 1))
      // A switchable type has a scalar definition too.
      .filter((words) => !isStruct || words.includes('{'));
    const varies = (word: string): boolean =>
      word === '#' || (!word.startsWith('STRONGIFY_') && sources.definitionsOf(word).length > 0);
    return new Set(texts.map((words) => words.join(' '))).size === 1 && !texts[0]!.some(varies);
  }
}
