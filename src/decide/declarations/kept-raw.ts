/** Tells the user which declarations keep their base type, and why. */
import { cached } from '../../base/collections.js';
import { diagnostic, type Diagnostic, type Place } from '../../base/diagnostics/index.js';
import type { Sources } from '../../c/lex/provenance.js';
import type { Slot } from '../../c/types/slot.js';
import { type RawReason, REASONS } from '../reasons.js';
import type { StrongTypes } from '../strong.js';
import type { Declared } from './groups.js';

/** How many notes are given for one type and reason. The rest are only counted. A counter costs no protection. */
const mostNotes = (reason: RawReason): number => (reason === 'counter' ? 1 : 20);

export interface KeptRaw {
  /** Where the typedef name is spelled. */
  readonly place: Place;
  readonly name: string | undefined;
  readonly reason: string;
}

export function keptRawNotes(slots: readonly [Slot, Declared][], types: StrongTypes, sources: Sources): Diagnostic[] {
  const groups = new Map<string, { most: number; lines: Map<string, Diagnostic> }>();
  for (const [slot, { name, type }] of slots) {
    const raw = types.rawReason(slot);
    if (!raw) continue;
    const place = sources.place(slot.token);
    const message = `${name ?? 'this declaration'} keeps the base of ${type}: ${REASONS[raw]}`;
    const line = `${place.file.path} ${place.file.text.lastIndexOf('\n', place.offset)}`;
    // The last note of a line replaces the others. A function comes after its parameters, so it is the one named.
    cached(groups, `${type} ${raw}`, () => ({ most: mostNotes(raw), lines: new Map() })).lines.set(
      line,
      diagnostic('kept-raw', message, place, { types: [type] }),
    );
  }
  return [...groups.values()].flatMap(({ most, lines }) => {
    const notes = [...lines.values()].slice(0, most);
    const more =
      lines.size > most ? `; the same holds on ${lines.size - most} more line${lines.size > most + 1 ? 's' : ''}` : '';
    return notes.map((note, i) => (i === notes.length - 1 ? { ...note, message: note.message + more } : note));
  });
}
