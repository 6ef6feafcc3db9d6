/** Joins pieces of C into a file, indents them, and remembers which feature wrote each line. */

export interface Piece {
  readonly text: string;
  /** The feature that wrote it. The project's own frame has none. */
  readonly owner?: string;
}

export interface SourceFile {
  readonly text: string;
  /** By line, counted from 0. */
  readonly owners: readonly (string | undefined)[];
}

export function layOut(pieces: readonly Piece[]): SourceFile {
  const lines = pieces
    .filter(({ text }) => text.trim())
    .flatMap(({ text, owner }) => [...indented(text), ''].map((line) => ({ line, owner })));
  return { text: lines.map(({ line }) => line).join('\n'), owners: lines.map(({ owner }) => owner) };
}

function indented(text: string): string[] {
  const lines = text.split('\n').map((line) => line.trim());
  /** The depth at each open `#if`, from which its `#else` starts again. */
  const atConditions: number[] = [];
  let depth = 0;
  return lines.filter(Boolean).map((line, i, all) => {
    if (all[i - 1]?.endsWith('\\')) return `    ${line}`;
    if (line.startsWith('#if')) atConditions.push(depth);
    else if (line.startsWith('#el')) depth = atConditions.at(-1);
    else if (line.startsWith('#endif')) atConditions.pop();
    if (line.startsWith('#')) return line;
    const indent = '    '.repeat(line.startsWith('}') ? depth - 1 : depth);
    depth += line.split('{').length - line.split('}').length;
    return indent + line;
  });
}
