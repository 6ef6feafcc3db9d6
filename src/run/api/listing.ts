/** `strongify list`: reads the named builds for all typedefs at once, and ranks them. */
import { type Diagnostic as Internal, isError } from '../../base/diagnostics/index.js';
import { candidates, unknownBases } from '../../decide/mixes/index.js';
import { mixWarnings } from '../../decide/mixes/warnings.js';
import { read } from '../../read/index.js';
import { requireCompatibleKnown } from '../migrate/selection.js';
import { publish } from './diagnostics.js';
import { locate } from './locate.js';
import type { Opened } from './open.js';
import type { Listing } from './types.js';

export function listing({ project, options: { compatible = [] }, explained, finished, progress }: Opened): Listing {
  const found = read(project, {
    tracks: () => true,
    enumerators: true,
    configurations: false,
    progress: progress('analyse'),
  });
  requireCompatibleKnown(compatible, found);
  const { rows, mixes } = candidates(found, compatible);
  // Code that cannot be read makes the counts short, but a list has nothing to refuse.
  const problems = explained([...project.diagnostics, ...found.diagnostics]).map((problem): Internal =>
    isError(problem) ? { ...problem, severity: 'warning' } : problem,
  );
  return finished({
    typedefs: rows.map(({ name, base, place, uses, files, mixes, role, widthAlias }) => {
      return { name, base, location: locate(place), uses, files, mixes, widthAlias, ...(role && { role }) };
    }),
    diagnostics: [...problems, ...unknownBases(found), ...mixWarnings(mixes, 'existing-mix', 'warning')].map(publish),
  });
}
