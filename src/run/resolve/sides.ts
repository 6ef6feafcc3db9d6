/** How far the base and each side of a merge are migrated. */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { mapVersions, type Side, SIDES, type Versions } from '../../base/diff/three-way.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import type { Project } from '../../project/model.js';
import { changedTexts } from '../migrate/edited.js';
import type { Request } from '../migrate/model.js';
import { typesInBlocks } from '../migrate/selection.js';
import { scalarTypes } from '../steps/defaults.js';
import { decidedFor } from './catch-up.js';
import { unwrapCalls } from './style.js';
import { trialOf } from './trials.js';
import type { Merge } from './git/versions.js';

export interface Sides {
  /** The side that is further on. It is ours if neither is. */
  readonly strong: Side;
  /** The types that each has migrated, and `all` that the result is to have. */
  readonly types: Versions<readonly string[]> & { readonly all: readonly string[] };
  /** The files that a migration in parts has not come to on either side. They stay as they are. */
  readonly left: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}

function leftIn(side: Project, types: readonly string[], request: Request): Set<string> {
  const { edited } = trialOf(side, types, request)(request.style);
  const withSites = new Set(edited.types.flatMap(({ files }) => files));
  return new Set([...changedTexts(side, edited).keys()].filter((path) => withSites.has(displayPath(side.root, path))));
}

export function sidesOf({ projects, contested }: Merge, request: Request): Sides {
  const found = mapVersions(projects, (version) => typesInBlocks(decidedFor('ours', version)));
  const undone = found.base.filter((name) => SIDES.some((side) => !found[side].includes(name)));
  const types = mapVersions(found, (names) => names.filter((name) => !undone.includes(name)));
  const all = [...new Set([...types.ours, ...types.theirs])].sort();

  const callsOf = (side: Side): number =>
    unwrapCalls(
      contested.map(({ texts }) => texts[side] ?? ''),
      all,
    );
  const lead = types.theirs.length - types.ours.length || callsOf('theirs') - callsOf('ours');
  const migrated = SIDES.filter((side) => types[side].length > 0).map((side) => projects[side]);
  const [first = new Set<string>(), second] = migrated.map((side) => {
    const scalar = [...scalarTypes(side)];
    return scalar.length > 0 ? leftIn(side, scalar, request) : new Set<string>();
  });
  const message = `one side has undone the migration of ${someOf(undone.map(asCharacters))}, or is older than it`;
  return {
    strong: lead > 0 ? 'theirs' : 'ours',
    types: { ...types, all },
    left: new Set([...first].filter((path) => second?.has(path) ?? true)),
    diagnostics: undone.length > 0 ? [diagnostic('merge-undoes-migration', message)] : [],
  };
}
