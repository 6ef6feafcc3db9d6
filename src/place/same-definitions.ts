/**
 * A definition that reads like another one is not analysed a second time, so it gets no edits of its own.
 * It takes those of its twin.
 */
import type { Macro, Sources } from '../preprocess/provenance.js';

function shapeOf({ bodyStart, bodyEnd, parameters }: Macro, sources: Sources): string {
  const words = [];
  for (let token = bodyStart; token < bodyEnd; token++) {
    const text = sources.text(token);
    words.push(parameters?.includes(text) ? `#${parameters.indexOf(text)}` : text);
  }
  return words.join(' ');
}

/** The definition whose edits `macro` gets: itself, unless only a twin of it was expanded. */
export function modelFor(macro: Macro, expanded: ReadonlySet<Macro>, sources: Sources): Macro {
  if (expanded.has(macro)) return macro;
  const shape = shapeOf(macro, sources);
  return (
    sources.definitionsOf(macro.name).find((other) => expanded.has(other) && shapeOf(other, sources) === shape) ?? macro
  );
}
