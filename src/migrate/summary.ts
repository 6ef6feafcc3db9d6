import type { Purpose } from '../../codemods/support/model.js';
import type { SourceToken } from '../preprocess/provenance.js';
import type { Survey } from '../survey/model.js';
import type { SiteKind, TypeReport } from './model.js';

/** Reports on the requested types, and on any other migrated one that had code to catch up on. */
export function summarise(
  names: readonly string[],
  { typedefs, sources }: Survey,
  purposes: readonly { readonly token: SourceToken; readonly purpose: Purpose }[],
): TypeReport[] {
  const others = purposes.map(({ purpose }) => purpose.type).filter(Boolean);
  return [...new Set([...names, ...others])].map((name) => {
    const weak = typedefs.filter(({ typedef }) => typedef.tracked && typedef.name === name && typedef.member === undefined);
    const files = new Set(weak.map(({ typedef }) => sources.file(typedef.nameToken).display));
    const sites: Partial<Record<SiteKind, number>> = {};
    for (const { token, purpose: { type, kind } } of purposes) {
      if (type !== name) continue;
      files.add(sources.file(token).display);
      sites[kind] = (sites[kind] ?? 0) + 1;
    }
    return { name, status: weak.length ? 'migrated' : 'already-migrated', files: [...files].sort(), sites };
  });
}
