import type { Purpose, SiteKind } from '../../../codemods/support/model.js';
import { strongPartsOf } from '../../decide/strong.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { visibleToken } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { Survey } from '../../read/model.js';
import type { TypeReport } from './model.js';

/** The functions, variables, members and typedefs in headers whose type now has the struct in it. */
function countInHeaders(name: string, { sites, sources }: Survey): number {
  const declared = new Set<SourceToken>();
  for (const { items, excerpt, reading } of sites) {
    for (const item of items) {
      if (item.kind !== 'declaration' || (item.context !== 'file' && item.context !== 'member') || reading.uncompiled)
        continue;
      for (const { nameAt, type, typedef } of item.declarators) {
        const token = nameAt === undefined || typedef?.tracked ? undefined : visibleToken(excerpt, nameAt);
        if (token && !isSource(sources.file(token).path) && strongPartsOf(type).some((strong) => strong.name === name))
          declared.add(token);
      }
    }
  }
  return declared.size;
}

/** Reports on the requested types, and on any other migrated one that had code to catch up on. */
export function summarise(
  names: readonly string[],
  survey: Survey,
  purposes: Iterable<[SourceToken, Purpose]>,
): TypeReport[] {
  const { typedefs, sources } = survey;
  const blank = () => ({ files: new Set<string>(), sites: {} as Partial<Record<SiteKind, number>> });
  const counts = new Map(names.map((name) => [name, blank()]));
  for (const [token, { type, kind }] of purposes) {
    if (!counts.has(type)) counts.set(type, blank());
    const { files, sites } = counts.get(type)!;
    files.add(sources.file(token).display);
    sites[kind] = (sites[kind] ?? 0) + 1;
  }
  return [...counts].map(([name, { files, sites }]) => {
    const weak = typedefs.filter(
      ({ typedef }) => typedef.tracked && typedef.name === name && typedef.member === undefined,
    );
    for (const { typedef } of weak) files.add(sources.file(typedef.nameToken).display);
    return {
      name,
      status: weak.length ? 'migrated' : 'already-migrated',
      files: [...files].sort(),
      sites,
      headerDeclarations: weak.length ? countInHeaders(name, survey) : 0,
    };
  });
}
