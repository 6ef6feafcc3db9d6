/** The comments that fence generated code. */

/** The layout of generated code that this release writes, and the newest that it can extend. */
export const FORMAT = 1;

/** Left beside a conversion between two domain types; deleting it accepts the mix. */
export const MIX_MARKER = '/* strongify: mix */';

export const beginMarker = (subject: string): string => `/* strongify: begin ${subject} (v${FORMAT}) */`;
export const roleMarker = (role: string): string => `/* strongify: role ${role} */`;
export const ROLE_MARKER = /\/\*\s*strongify:\s+role\s+(\S+)\s*\*\//;
export const END_MARKER = '/* strongify: end */';

/** From the start of the opening comment to the end of the closing one. */
export interface Region {
  readonly start: number;
  readonly end: number;
  /** The type, or the generator macro, that it defines. */
  readonly subject: string;
  readonly format: number;
}

// Formatters may reflow a comment, so any white space is accepted between its words.
const MARKER = /\/\*\s*strongify:\s+(?:begin\s+(\S+)\s+\(v(\d+)\)|end)\s*\*\//g;

/** In order of position. A marker without its partner fences nothing. */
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
