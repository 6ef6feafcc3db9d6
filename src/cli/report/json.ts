/** `--format json`. Keys may be added within a version, never removed or changed. */
import type { Diagnostic, FileDiff, Listing, Location, Plan } from '../../run/api/types.js';
import { diffText } from './diff.js';
import { hexOf, UNSAFE } from './text.js';

const VERSION = 1;

/** `JSON.stringify` leaves some control characters as they are, and the output may be a terminal. */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(UNSAFE, (character) => (character === '\n' ? '\n' : `\\u${hexOf(character)}`))}\n`;
}

const position = (location: Location | undefined) => ({
  path: location?.path ?? null,
  line: location?.line ?? null,
  column: location?.column ?? null,
});

const entry = ({ id, severity, message, location, advice, types, related }: Diagnostic) => ({
  id,
  severity,
  message,
  ...position(location),
  advice,
  types,
  related: related.map((note) => ({ message: note.message, ...position(note.location) })),
});

export function planJson(plan: Plan, files: readonly FileDiff[], written: boolean): string {
  return toJson({
    version: VERSION,
    written,
    files: files.map((file) => ({
      path: file.path,
      status: file.status,
      added: file.added,
      removed: file.removed,
      diff: diffText(file),
    })),
    diagnostics: plan.diagnostics.map(entry),
    types: plan.types,
    mixes: plan.mixes.map(({ from, to, location, choice }) => ({ from, to, ...position(location), choice })),
    retyped: plan.retyped.map(({ name = null, type, reason, location }) => ({
      name,
      type,
      reason,
      ...position(location),
    })),
    markedMixes: plan.markedMixes.map(position),
    unanalysed: plan.unanalysed.map(({ kind, reason, location }) => ({ kind, reason, ...position(location) })),
    compilation: plan.compilation ?? null,
    verification: plan.verification ?? null,
  });
}

export function listingJson({ typedefs, diagnostics }: Listing): string {
  return toJson({
    version: VERSION,
    typedefs: typedefs.map(({ name, base, location, ...counts }) => ({ name, base, ...position(location), ...counts })),
    diagnostics: diagnostics.map(entry),
  });
}
