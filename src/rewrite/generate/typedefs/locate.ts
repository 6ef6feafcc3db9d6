/** Finds a typedef's declaration in the text of its file, given its tokens after macros have been expanded. */
import type { Sources } from '../../../c/lex/provenance.js';
import { argumentsAt, inMacrosNamed } from '../../../c/outline/calls.js';
import { textsOf } from '../../../c/outline/tree.js';
import type { TypedefShape, ShapeRange, Typedef } from '../../../c/types/types.js';
import type { SourceFile } from '../../../project/model.js';
import type { Range } from '../text.js';

/** A token of file text, or a whole macro invocation, with the tokens of the shape that it expands to. */
interface Piece extends Range, ShapeRange {}

export interface TypedefText extends Range {
  readonly file: SourceFile;
  readonly shape: TypedefShape;
  /** The piece that each shape token comes from. */
  readonly pieces: readonly Piece[];
  /** Whether it cannot be taken apart: a macro gives its name or tokens of two parts, or another file gives some. */
  readonly fused: boolean;
  /**
   * Whether it must stay whole, with only a new name, and have the block after it. That is so if it is fused, or has a
   * body that would be repeated, as in `typedef enum { A } T, U;`, or a struct's body, which would look generated.
   */
  readonly staysInPlace: boolean;
}

export const declaratorOf = ({ declarators }: TypedefShape, name: string) =>
  declarators.find((declarator) => declarator.name === name)!;

function piecesOf(sources: Sources, { tokens }: TypedefShape): Piece[] {
  const origins = new Set(tokens.map(({ origin }) => origin));
  const pieces: Piece[] = [];
  for (let first = 0; first < tokens.length; first = pieces.length) {
    const { origin, spelledAt } = tokens[first]!;
    let last = first;
    while (tokens[last + 1]?.origin === origin) last++;
    const isInvocation = spelledAt !== origin && !origins.has(origin + 1);
    const closing = isInvocation ? argumentsAt(origin + 1, sources).next - 1 : origin;
    const piece = { first, last, start: sources.start(origin), end: sources.end(closing) };
    while (pieces.length <= last) pieces.push(piece);
  }
  return pieces;
}

/**
 * Whether the macro that declares the type is given its name as an argument, and does nothing else with it. The name can
 * reach other text only through `#`, `##`, another macro's arguments, or a second declaration, which needs a `;`. Each
 * definition is searched for those, so a mistake here can only leave the typedef alone.
 */
function onlyDeclares(sources: Sources, typedef: Typedef, macroName: string, piece: Piece): boolean {
  const { nameToken } = typedef;
  const at = sources.start(nameToken);
  if (sources.text(nameToken) !== typedef.name || at < piece.start || at >= piece.end) return false;
  return sources.definitionsOf(macroName).every(({ bodyStart, bodyEnd }) => {
    const body = textsOf(sources, bodyStart, bodyEnd);
    const callsMacro = body.some((text, i) => body[i + 1] === '(' && sources.definitionsOf(text).length > 0);
    const inner = body.slice(0, -1);
    const words = [...inner, ...inMacrosNamed(inner, sources).map((token) => sources.text(token))];
    return body.includes('typedef') && !callsMacro && !words.some((text) => ['#', '##', ';'].includes(text));
  });
}

/** The declaration, or why it cannot be edited. */
export function locate(sources: Sources, typedef: Typedef, shape: TypedefShape): TypedefText | 'macro' | 'scattered' {
  const file = sources.file(shape.tokens[0]!.origin);
  // `enum { #include "colours.def" }` is the one way in which another file may have a part in it.
  const included = shape.tokens.flatMap(({ origin }, i) => (sources.file(origin) === file ? [] : [i]));
  const { body } = shape;
  if (!file.owned || included.some((i) => !body || i <= body.first || i >= body.last)) return 'scattered';
  const pieces = piecesOf(sources, shape);
  const { nameAt } = declaratorOf(shape, typedef.name);
  const name = shape.tokens[nameAt]!;
  if (name.origin !== name.spelledAt) {
    const macroName = sources.text(name.origin);
    if (sources.file(typedef.nameToken) !== file || !onlyDeclares(sources, typedef, macroName, pieces[nameAt]!))
      return 'macro';
  }
  const start = pieces[0]!.start;
  const end = pieces.at(-1)!.end;
  if (sources.armAt(shape.tokens[0]!.origin) !== sources.armAt(shape.tokens.at(-1)!.origin)) return 'scattered';
  const crosses = ({ first, last }: ShapeRange): boolean => pieces[first]!.first < first || pieces[last]!.last > last;
  const fused = included.length > 0 || name.origin !== name.spelledAt || shape.declarators.some(crosses);
  const hasMembers = shape.tokens.slice(0, body?.first).some(({ text }) => text === 'struct' || text === 'union');
  const staysInPlace = fused || (body !== undefined && (shape.declarators.length > 1 || hasMembers));
  return { file, shape, pieces, start, end, fused, staysInPlace };
}
