/** Tells the user which declarations keep their base type, and why. */
import type { RawReason, Slot } from '../../c/types/slot.js';
import { diagnostic } from '../../base/diagnostics/index.js';
import type { Diagnostic, Place } from '../../base/diagnostics/index.js';
import type { Sources } from '../../c/lex/provenance.js';

/** For one type and reason; the rest are counted, and can be found by searching for the raw name. */
const MOST_NOTES = 20;

const REASONS: Readonly<Record<RawReason, string>> = {
  'bit-field': 'a bit-field cannot be a struct',
  atomic: 'atomic operations work on scalars',
  main: 'the signature of main is fixed',
  'array-parameter': 'an array parameter is a pointer, and a struct would be a copy',
  string: 'only an array of characters can be initialised by a string',
  'old-style': 'the function is also used without a prototype',
  external: 'the function is defined outside the project, so its calling convention must not change',
  signature: 'its type must stay compatible with one that uses the base',
  'shared-text': 'it is used by text that also serves other types',
  'macro-twin': 'elsewhere a macro stands in for the function',
  attribute: 'an attribute, qualifier or asm label bears on it, and is not known to suit a struct',
  constant: 'the compiler needs to see its value, which it does not through a struct',
  pragma: 'a pragma bears on it, and is not known to suit a struct',
  varies: 'in another configuration it has another type',
  order: 'it meets a call that may change one of the operands, and compilers would evaluate structs in another order',
};

export interface KeptRaw {
  /** Of the typedef name. */
  readonly place: Place;
  readonly name: string | undefined;
  readonly reason: string;
}

export function keptRaw(
  declared: Iterable<[Slot, Pick<KeptRaw, 'name'>]>,
  wanted: ReadonlyMap<Slot, RawReason>,
  sources: Sources,
): KeptRaw[] {
  return [...declared].flatMap(([slot, { name }]) => {
    const raw = slot.raw ?? wanted.get(slot);
    return raw ? { place: sources.place(slot.token), name, reason: REASONS[raw] } : [];
  });
}

export function keptRawNotes(
  declared: ReadonlyMap<Slot, { readonly name: string | undefined; readonly type: string }>,
  sources: Sources,
): Diagnostic[] {
  const groups = new Map<string, Map<string, Diagnostic>>();
  for (const [{ raw, token }, { name, type }] of declared) {
    if (!raw) continue;
    const place = sources.place(token);
    const message = `${name ?? 'this declaration'} keeps the base of ${type}: ${REASONS[raw]}`;
    const lines = groups.get(`${type} ${raw}`) ?? new Map<string, Diagnostic>();
    // One note a line is enough. A function follows its parameters, so its name is the one that stays.
    lines.set(
      `${place.file.path} ${place.file.text.lastIndexOf('\n', place.offset)}`,
      diagnostic('kept-raw', message, place, { types: [type] }),
    );
    groups.set(`${type} ${raw}`, lines);
  }
  return [...groups.values()].flatMap((lines) => {
    const notes = [...lines.values()].slice(0, MOST_NOTES);
    const more = lines.size > MOST_NOTES ? `; the same holds on ${lines.size - MOST_NOTES} more lines` : '';
    return notes.map((note, i) => (i === notes.length - 1 ? { ...note, message: note.message + more } : note));
  });
}
