/** A file as lines. Each includes its line feed, so that a last line without one differs from the same line with one. */
export type Lines = readonly string[];

export const linesOf = (text: string): Lines => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
