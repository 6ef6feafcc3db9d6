/** Counts what changed, for each type. */
import type { Purpose, SiteKind } from '../../../codemods/support/model.js';
import { cached } from '../../base/collections.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { isMigrated, type StrongTypes } from '../../decide/strong.js';
import { isSource } from '../../project/files/languages.js';
import type { Survey } from '../../read/model.js';
import type { TypeReport } from './model.js';

/** The functions, variables, members and typedefs in headers whose type now has the struct in it. */
function countInHeaders(name: string, { sites, sources }: Survey, types: StrongTypes): number {
  const declared = new Set<SourceToken>();
  for (const { items, excerpt, reading } of sites) {
    for (const item of items) {
      if (item.kind !== 'declaration' || (item.context !== 'file' && item.context !== 'member') || reading.uncompiled)
        continue;
      for (const { nameAt, type, typedef } of item.declarators) {
        const token = nameAt === undefined || typedef?.tracked ? undefined : visibleToken(excerpt, nameAt);
        if (!token || isSource(sources.file(token).path)) continue;
        if (types.strongPartsOf(type).some((strong) => strong.name === name)) declared.add(token);
      }
    }
  }
  return declared.size;
}

/** Reports on the requested types, and on any other migrated one that had code to catch up on. */
export function summarise(
  names: readonly string[],
  survey: Survey,
  types: StrongTypes,
  purposes: Iterable<[SourceToken, Purpose]>,
): TypeReport[] {
  const { typedefs, sources } = survey;
  const blank = () => ({ files: new Set<string>(), sites: {} as Partial<Record<SiteKind, number>> });
  const counts = new Map(names.map((name) => [name, blank()]));
  for (const [token, { type, kind }] of purposes) {
    const { files, sites } = cached(counts, type, blank);
    files.add(sources.file(token).display);
    sites[kind] = (sites[kind] ?? 0) + 1;
  }
  return [...counts].map(([name, { files, sites }]) => {
    const weak = typedefs.filter(({ typedef }) => typedef.tracked && typedef.name === name && !isMigrated(typedef));
    for (const { typedef } of weak) files.add(sources.file(typedef.nameToken).display);
    return {
      name,
      status: weak.length ? 'migrated' : 'already-migrated',
      files: [...files].sort(),
      sites,
      headerDeclarations: weak.length ? countInHeaders(name, survey, types) : 0,
    };
  });
}
