/** Leads from a place in an edited text back to the source, so that a compiler's message can be shown in the user's file. */
import { type Edit, withEdits } from './apply.js';
import { LineIndex } from './lines.js';

/** Gives the offset in the source. New text is traced to where it was put. */
export type Trace = (offset: number) => number;

/** Most runs trace nothing, so the edits are asked for, and the map is made, at the first call. */
export function traceOf(source: string, edits: () => readonly Edit[]): Trace {
  let trace: Trace | undefined;
  return (offset) => (trace ??= mapped(source, edits()))(offset);
}

function mapped(source: string, edits: readonly Edit[]): Trace {
  const edited = withEdits(source, edits);
  const [before, after] = [new LineIndex(source), new LineIndex(edited.toString())];
  // The map has an entry where each edit, and each stretch of kept text, starts or goes on to a new line.
  const { mappings } = edited.generateDecodedMap();
  return (offset) => {
    for (let line = after.lineAt(offset); line >= 0; line--) {
      const lineStart = after.starts[line]!;
      const entry = mappings[line]?.findLast(([column]) => lineStart + column <= offset);
      if (!entry || entry.length === 1) continue;
      let [from, to] = [before.starts[entry[2]]! + entry[3], lineStart + entry[0]];
      for (; to < offset && after.text[to] === source[from]; to++) from++;
      return from;
    }
    return 0;
  };
}
