/** What the sites tell of some words: which are enumerators, and which are functions or members of a tracked type. */
import { cached } from '../../base/collections.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Declaration, Site } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import { trackedTypedef } from '../../c/types/derive.js';
import type { CType, Enumeration } from '../../c/types/types.js';

/** The tracked type of a function's result, of an array's elements, or of anything else itself. */
function typeGivenBy(type: CType): string | undefined {
  if (type.kind === 'function') return trackedTypedef(type.returns)?.name;
  return type.kind === 'array' ? typeGivenBy(type.of) : trackedTypedef(type)?.name;
}

export class TypedWords {
  /** For each token that a site reads as an enumerator, where that is declared. Undefined if that is not known. */
  readonly enumeratorAt = new Map<SourceToken, SourceToken | undefined>();
  /** All the enumerators of those enums. */
  readonly enumerators = new Set<string>();
  /** The variables and functions that a site names. */
  readonly objects = new Set<string>();
  /** By name, the tracked types that a function returns, and those that a member has. */
  readonly results = new Map<string, Set<string>>();
  readonly members = new Map<string, Set<string>>();

  constructor(sites: readonly Site[]) {
    const enumerations = new Set<Enumeration>();
    for (const site of sites) {
      for (const item of site.items) if (item.kind === 'declaration') this.addDeclaration(item);
      forEachExpression(site, (node) => {
        if (node.kind !== 'name' || node.refers === 'undeclared') return;
        if (!node.enumeration) return void this.objects.add(node.name);
        enumerations.add(node.enumeration);
        const token = site.excerpt.sources[node.first - site.excerpt.offset]!;
        const declared = node.enumeration.spelled?.get(node.name)?.name;
        const isAlike = !this.enumeratorAt.has(token) || this.enumeratorAt.get(token) === declared;
        this.enumeratorAt.set(token, isAlike ? declared : undefined);
      });
    }
    for (const { spelled } of enumerations) for (const name of spelled?.keys() ?? []) this.enumerators.add(name);
  }

  private addDeclaration({ context, declarators }: Declaration): void {
    for (const { name, type } of declarators) {
      const table = context === 'member' ? this.members : type.kind === 'function' ? this.results : undefined;
      const given = table && typeGivenBy(type);
      if (name && given) cached(table, name, () => new Set()).add(given);
    }
  }
}
