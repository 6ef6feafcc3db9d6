/** Gives the stages' diagnostics their public form. */
import {
  catalogue,
  diagnostic,
  Failure,
  type Diagnostic as Internal,
  type DiagnosticId,
} from '../../base/diagnostics/index.js';
import { StrongifyError } from './error.js';
import { locate } from './locate.js';
import { withReadableNames } from './names.js';
import type { Diagnostic, Location } from './types.js';

export function publish({ id, severity, message, place, related = [], types = [] }: Internal): Diagnostic {
  return {
    id,
    severity,
    message,
    advice: catalogue[id].advice,
    ...(place && { location: locate(place) }),
    related: related.map((note) => ({ message: note.message, location: locate(note.place) })),
    types: [...types],
  };
}

/** Makes a public diagnostic directly, for the code that works on a plan and has no source text. */
export function finding(id: DiagnosticId, message: string, location?: Location): Diagnostic {
  return { ...publish(diagnostic(id, message)), ...(location && { location }) };
}

export function failure(id: DiagnosticId, message: string, location?: Location): StrongifyError {
  return new StrongifyError(finding(id, message, location));
}

export function publishError(error: unknown, earlier: readonly Diagnostic[] = []): unknown {
  if (!(error instanceof Failure)) return error;
  return new StrongifyError(withReadableNames(publish(error.diagnostic)), withReadableNames(earlier));
}
