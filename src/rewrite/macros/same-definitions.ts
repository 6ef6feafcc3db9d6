/**
 * A definition that reads like another one is not analysed a second time, so it gets no edits of its own.
 * It takes those of its twin.
 */
import type { Macro, Sources } from '../../c/lex/provenance.js';
import { spellingOf } from '../../c/lex/provenance.js';

/** The definition whose edits `macro` gets: itself, unless only a twin of it was expanded. */
export function modelFor(macro: Macro, expanded: ReadonlySet<Macro>, sources: Sources): Macro {
  if (expanded.has(macro)) return macro;
  const shape = spellingOf(macro, sources);
  return (
    sources.definitionsOf(macro.name).find((other) => expanded.has(other) && spellingOf(other, sources) === shape) ??
    macro
  );
}
