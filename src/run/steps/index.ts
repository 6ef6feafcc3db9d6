/** Migrating in steps. Each run decides on the whole project; this then keeps what the run is to write now. */
import { cached } from '../../base/collections.js';
import type { Place } from '../../base/diagnostics/index.js';
import type { Project } from '../../project/model.js';
import { displayPath } from '../../base/system/paths.js';
import { wordsIn } from '../../rewrite/generate/text.js';
import type { Attempt, Request } from '../migrate/model.js';
import { flipped, partsLeft, scalarTypes } from './defaults.js';
import { macrosOfBlocks } from './needs.js';
import { inPart } from './part.js';
import { asSeries } from './series.js';

/**
 * Catching up warns of each plain value that it converts, since the compiler may have rejected it for good reason. A file
 * that has never been written for the type is not catching up, but having its first migration.
 */
function asFirstMigration<Whole extends Attempt>(project: Project, whole: Whole): Whole {
  const scalar = scalarTypes(project);
  const generated = new Map(
    [...scalar].map((type) => [type, project.files.flatMap((path) => macrosOfBlocks(project.read(path)!.text, type))]),
  );
  const words = new Map<string, Set<string>>();
  const isUntouched = ({ path, text }: Place['file'], type: string): boolean =>
    generated.get(type)?.every((name) => !cached(words, path, () => wordsIn(text)).has(name)) ?? false;
  const diagnostics = whole.diagnostics.filter(
    ({ id, place, types = [] }) =>
      id !== 'plain-value' || !place || !types.every((type) => isUntouched(place.file, type)),
  );
  return { ...whole, diagnostics };
}

function part<Whole extends Attempt>(project: Project, whole: Whole, { only, style }: Request): Whole {
  const attempt = inPart(project, whole, only);
  const later = [...attempt.part!.later.texts.keys()].map((path) => displayPath(project.root, path));
  const fresh = whole.types.filter(({ status }) => status === 'migrated').map(({ name }) => name);
  const isEarly = style.default === 'struct' && fresh.length > 0 && later.length > 0;
  return isEarly ? { ...whole, diagnostics: [...whole.diagnostics, partsLeft(fresh, later)] } : attempt;
}

export function inSteps<Whole extends Attempt>(project: Project, whole: Whole, request: Request): Whole {
  const { only, series } = request;
  const flip = series && only.length === 0 ? undefined : flipped(project, whole);
  if (!flip && !series && only.length === 0) return whole;
  const first = asFirstMigration(project, flip ?? whole);
  const now = !flip && only.length > 0 ? part(project, first, request) : first;
  return series ? asSeries(project, now) : now;
}
