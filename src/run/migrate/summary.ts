/** Counts what changed, for each type. */
import type { Purpose, EditKind } from '../../../codemods/support/model.js';
import { cached, groupBy } from '../../base/collections.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { isMigrated, type StrongTypes } from '../../decide/strong.js';
import { isSource } from '../../project/files/languages.js';
import type { Survey } from '../../read/model.js';
import type { TypeReport } from './model.js';

type Counts = Partial<Record<EditKind, number>>;

/** By type, the functions, variables, members and typedefs in headers whose type now has the struct in it. */
function declaredInHeaders({ sites, sources }: Survey, types: StrongTypes): Map<string, Set<SourceToken>> {
  const declared = new Map<string, Set<SourceToken>>();
  for (const { items, excerpt, reading } of sites) {
    for (const item of items) {
      if (item.kind !== 'declaration' || (item.context !== 'file' && item.context !== 'member') || reading.uncompiled)
        continue;
      for (const { nameAt, type, typedef } of item.declarators) {
        const token = nameAt === undefined || typedef?.tracked ? undefined : visibleToken(excerpt, nameAt);
        if (!token || isSource(sources.file(token).path)) continue;
        for (const { name } of types.strongPartsOf(type)) cached(declared, name, () => new Set()).add(token);
      }
    }
  }
  return declared;
}

/** Reports on the requested types, and on any other migrated one that had code to catch up on. */
export function summarise(
  names: readonly string[],
  survey: Survey,
  types: StrongTypes,
  purposes: Iterable<[SourceToken, Purpose]>,
): TypeReport[] {
  const { typedefs, sources } = survey;
  const blank = () => ({ files: new Set<string>(), sites: new Map<string, Counts>() });
  const counts = new Map(names.map((name) => [name, blank()]));
  for (const [token, { type, kind }] of purposes) {
    const { files, sites } = cached(counts, type, blank);
    const { display } = sources.file(token);
    const own = cached(sites, display, (): Counts => ({}));
    files.add(display);
    own[kind] = (own[kind] ?? 0) + 1;
  }
  const inHeaders = declaredInHeaders(survey, types);
  const unmigrated = typedefs.filter(({ typedef }) => typedef.tracked && !isMigrated(typedef));
  const weakByName = groupBy(unmigrated, ({ typedef }) => typedef.name);
  return [...counts].map(([name, { files, sites }]) => {
    const weak = weakByName.get(name) ?? [];
    for (const { typedef } of weak) files.add(sources.file(typedef.nameToken).display);
    return {
      name,
      status: weak.length ? 'migrated' : 'already-migrated',
      files: [...files].sort(),
      sites,
      headerDeclarations: weak.length ? (inHeaders.get(name)?.size ?? 0) : 0,
    };
  });
}
