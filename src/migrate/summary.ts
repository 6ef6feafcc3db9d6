import type { Purpose, SiteKind } from '../../codemods/support/model.js';
import type { SourceToken } from '../preprocess/provenance.js';
import type { Survey } from '../survey/model.js';
import type { TypeReport } from './model.js';

/** Reports on the requested types, and on any other migrated one that had code to catch up on. */
export function summarise(
  names: readonly string[],
  { typedefs, sources }: Survey,
  purposes: Iterable<[SourceToken, Purpose]>,
): TypeReport[] {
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
      headerDeclarations: 0,
    };
  });
}
