/** Writes and finds strongify's comments: those around generated code, and those that mark a role or a mix. */
import type { Edit } from '../../base/edit/apply.js';

/** The newest layout of generated code that this release can extend. A block is marked with the oldest that it fits. */
export const FORMAT = 2;

/** The macros that choose a type's form. `STRONGIFY_STRUCT_T` does so for one type. */
export const SCALAR_SWITCH = 'STRONGIFY_SCALAR';
export const STRUCT_SWITCH = 'STRONGIFY_STRUCT';

/** Left beside a conversion between two domain types; deleting it accepts the mix. */
export const MIX_MARKER = '/* strongify: mix */';

export const beginMarker = (subject: string, format = 1): string => `/* strongify: begin ${subject} (v${format}) */`;
export const roleMarker = (role: string): string => `/* strongify: role ${role} */`;
export const END_MARKER = '/* strongify: end */';

/** A formatter may break a comment between any two words, and go on with a `*`, or in a macro after a backslash. */
const GAP = String.raw`(?:\s|\\(?=\r?\n)|\*(?!/))`;

/** Not `\S`, since a name beyond ASCII may hold the byte of a no-break space. */
const NAME = String.raw`[\w$:\x80-\uffff]+`;

/** Finds a comment of ours. A space in `words` stands for any gap. */
const markerPattern = (words: string, flags = ''): RegExp =>
  new RegExp(String.raw`/\*${GAP}*strongify:${GAP}+${words.replaceAll(' ', `${GAP}+`)}${GAP}*\*/`, flags);

export const ROLE_MARKER = markerPattern(`role (${NAME})`);
const MARKER = markerPattern(String.raw`(?:begin (${NAME}) \(v(\d+)\)|end)`, 'g');
const MIX = markerPattern('mix', 'g');

export const mixMarkersIn = (text: string): number[] =>
  text.includes('strongify:') ? [...text.matchAll(MIX)].map(({ index }) => index) : [];

/** From the start of the opening comment to the end of the closing one. */
export interface Region {
  readonly start: number;
  readonly end: number;
  /** The type, or the generator macro, that it defines. */
  readonly subject: string;
  readonly format: number;
}

/** Changes the number in a region's first comment. */
export function formatEdit(text: string, region: Region, format: number): Edit {
  const start = text.indexOf('(v', region.start);
  return { start, end: text.indexOf(')', start) + 1, text: `(v${format})` };
}

/** In order of position. A marker without its partner is passed over. */
export function generatedRegions(text: string): Region[] {
  const regions: Region[] = [];
  if (!text.includes('strongify:')) return regions;
  let open: RegExpExecArray | undefined;
  for (const marker of text.matchAll(MARKER)) {
    if (marker[1] !== undefined) {
      open = marker;
    } else if (open) {
      const end = marker.index + marker[0].length;
      regions.push({ start: open.index, end, subject: open[1]!, format: Number(open[2]) });
      open = undefined;
    }
  }
  return regions;
}
