/** Migrating in steps. Each run decides on the whole project; this then keeps what the run is to write now. */
import type { Project } from '../../project/model.js';
import { displayPath } from '../../base/system/paths.js';
import type { Attempt, Request } from '../migrate/model.js';
import { flipped, partsLeft } from './defaults.js';
import { inPart } from './part.js';
import { asSeries } from './series.js';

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
  const first = flip ?? whole;
  const now = !flip && only.length > 0 ? part(project, first, request) : first;
  return series ? asSeries(project, now) : now;
}
