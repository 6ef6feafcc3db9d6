/** Finds a typedef's declaration in file text, from the shape of its preprocessed tokens. */
import type { TypedefShape, ShapeRange, Typedef } from '../../c/types/types.js';
import type { Sources } from '../../c/lex/provenance.js';
import type { SourceFile } from '../../project/model.js';
import type { Edit } from '../../base/edit/apply.js';
import { scan } from './text.js';

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A token of file text, or a whole macro invocation, with the shape tokens that it gives. */
export interface Piece extends Range, ShapeRange {}

export interface TypedefText extends Range {
  readonly file: SourceFile;
  readonly shape: TypedefShape;
  /** The piece that each shape token comes from. */
  readonly pieces: readonly Piece[];
  /** Whether a macro gives tokens of two parts, or another file gives some, so that the declaration cannot be taken apart. */
  readonly fused: boolean;
}

function piecesOf(sources: Sources, { tokens }: TypedefShape): Piece[] {
  const origins = new Set(tokens.map(({ origin }) => origin));
  const pieces: Piece[] = [];
  for (let first = 0; first < tokens.length; first = pieces.length) {
    const { origin, spelledAt } = tokens[first]!;
    let last = first;
    while (tokens[last + 1]?.origin === origin) last++;
    let closing = origin;
    const { end } = sources.tokensOf(sources.file(origin));
    if (spelledAt !== origin && origin + 1 < end && sources.text(origin + 1) === '(' && !origins.has(origin + 1)) {
      for (let depth = 0; closing + 1 < end && (closing === origin || depth > 0);) {
        const text = sources.text(++closing);
        depth += text === '(' ? 1 : text === ')' ? -1 : 0;
      }
    }
    const piece = { first, last, start: sources.start(origin), end: sources.end(closing) };
    while (pieces.length <= last) pieces.push(piece);
  }
  return pieces;
}

/** Whether every `#if` that opens or continues in the text also closes there. */
function isBalanced(tokens: readonly Edit[]): boolean {
  let depth = 0;
  for (const [i, { text }] of tokens.entries()) {
    if (tokens[i - 1]?.text !== '#') continue;
    if (text.startsWith('if')) depth++;
    else if (text.startsWith('el') && depth === 0) return false;
    else if (text === 'endif' && --depth < 0) return false;
  }
  return depth === 0;
}

/** Whether the macro that declares the type is given its name as an argument, and does nothing else with it. */
function onlyDeclares(sources: Sources, typedef: Typedef, macroName: string, piece: Piece): boolean {
  const { nameToken } = typedef;
  const at = sources.start(nameToken);
  if (sources.text(nameToken) !== typedef.name || at < piece.start || at >= piece.end) return false;
  return sources.definitionsOf(macroName).every(({ bodyStart, bodyEnd }) => {
    const body = Array.from({ length: bodyEnd - bodyStart }, (_, i) => sources.text(bodyStart + i));
    const callsMacro = body.some((text, i) => body[i + 1] === '(' && sources.definitionsOf(text).length > 0);
    return (
      body.includes('typedef') && !callsMacro && !body.slice(0, -1).some((text) => ['#', '##', ';'].includes(text))
    );
  });
}

/** The declaration, or why it cannot be edited. */
export function locate(sources: Sources, typedef: Typedef, shape: TypedefShape): TypedefText | 'macro' | 'scattered' {
  const file = sources.file(shape.tokens[0]!.origin);
  // An enum may include its enumerators from a list.
  const included = shape.tokens.flatMap(({ origin }, i) => (sources.file(origin) === file ? [] : [i]));
  const { body } = shape;
  if (!file.owned || included.some((i) => !body || i <= body.first || i >= body.last)) return 'scattered';
  const pieces = piecesOf(sources, shape);
  const { nameAt } = shape.declarators.find(({ name }) => name === typedef.name)!;
  const name = shape.tokens[nameAt]!;
  if (name.origin !== name.spelledAt) {
    const macroName = sources.text(name.origin);
    if (sources.file(typedef.nameToken) !== file || !onlyDeclares(sources, typedef, macroName, pieces[nameAt]!))
      return 'macro';
  }
  const start = pieces[0]!.start;
  const end = pieces.at(-1)!.end;
  if (!isBalanced(scan(file.text, start, end))) return 'scattered';
  const crosses = ({ first, last }: ShapeRange): boolean => pieces[first]!.first < first || pieces[last]!.last > last;
  const fused = included.length > 0 || name.origin !== name.spelledAt || shape.declarators.some(crosses);
  return { file, shape, pieces, start, end, fused };
}
