/**
 * Finds the typedef in `#if` arms that no configuration reached, such as one for another compiler.
 * The uses are shared by all arms, so it must become a struct in those too.
 */
import type { Directive } from '../../../c/lex/directives.js';
import type { Sources, SourceToken } from '../../../c/lex/provenance.js';
import { Outline } from '../../../c/outline/index.js';
import { type Node, textsOf, tokensFrom } from '../../../c/outline/tree.js';
import type { CType, TypedefShape, Typedef } from '../../../c/types/types.js';
import { generatedRegions } from '../../../project/files/markers.js';
import type { Survey } from '../../../read/model.js';
import { isIdentifier } from '../text.js';

/** `#if 0` is a comment, with all the arms inside it. */
function isDead(arm: Directive | undefined, sources: Sources): boolean {
  if (!arm) return false;
  return (sources.text(arm.operand) === '0' && sources.text(arm.operand + 1) !== '||') || isDead(arm.parent, sources);
}

/** The shape of a conditional typedef that declares this name alone, with at most stars and array bounds. */
function shapeAt(nameToken: SourceToken, outline: Outline): TypedefShape | undefined {
  const { sources } = outline;
  const piece = outline.pieceAt(nameToken);
  const keyword = piece?.head.findLast((token) => sources.text(token) === 'typedef') ?? Infinity;
  if (!piece?.head.includes(nameToken) || keyword > nameToken || outline.pieceAt(keyword) !== piece) return undefined;
  const arm = sources.armAt(keyword);
  if (!arm || isDead(arm, sources)) return undefined;
  const head = piece.head.filter((token) => token >= keyword);
  const nodes = outline.parseHead(head);
  // Another compiler's words are misfits, as in `typedef _W64 long T;`. Any other misfit may be part of a declarator.
  const complicates = ({ type, parent, first, last, skipped }: Node): boolean =>
    /^(function|parenthesized)_declarator$/.test(type)
      ? first <= nameToken && nameToken <= last
      : (type === ',' || /[,*(]/.test(skipped?.join(' ') ?? '')) && !/_list$|^macro_type/.test(parent?.type ?? '');
  if (nodes.some(complicates)) return undefined;
  const star = nodes.find(({ type, parent }) => type === '*' && !parent!.type.startsWith('abstract'));
  const source = tokensFrom(keyword, piece.last + 1).filter((token) => !sources.inDirective(token));
  const [open, close] = ['{', '}'].map((text) => source.indexOf(head.find((token) => sources.text(token) === text)!));
  const first = source.indexOf(Math.min(star?.first ?? nameToken, nameToken));
  return {
    tokens: source.map((origin) => ({ origin, spelledAt: origin, text: sources.text(origin) })),
    keyword: 0,
    complete: true,
    specifiers: { first: 0, last: first - 1 },
    typedefAt: isIdentifier(sources.text(source[first - 1]!)) ? first - 1 : undefined,
    body: open! < 0 ? undefined : { first: open!, last: close! },
    declarators: [{ name: sources.text(nameToken), nameAt: source.indexOf(nameToken), first, last: source.length - 2 }],
  };
}

/** As much of the base as the outline tells: enough to choose the block's operations. */
function guessBase(survey: Survey, { tokens, typedefAt }: TypedefShape, nameToken: SourceToken): CType {
  const { sources } = survey;
  const unknown = { kind: 'unknown', qualifiers: 0 } as const;
  const outline = Outline.of(sources);
  const head = outline.pieceAt(nameToken)!.head.filter((token) => token >= tokens[0]!.origin);
  // The tree has no leaves for attributes, nor for the operand of `typeof`.
  const leaves = outline.parseHead(head).filter(({ children }) => children.length === 0);
  const around = leaves.find(({ first }) => first === nameToken)?.parent?.type;
  if (around === 'array_declarator') return { kind: 'array', qualifiers: 0, of: unknown, length: 1 };
  const words = leaves.flatMap(({ first, last }) => textsOf(sources, first, Math.min(last + 1, nameToken)));
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  if (has(/^\*$/)) return { kind: 'pointer', qualifiers: 0, to: unknown };
  const structure = { keyword: 'struct', tag: undefined, members: [], holdsTracked: false } as const;
  if (has(/^(struct|union)$/)) return { kind: 'record', qualifiers: 0, structure };
  if (has(/^(float|double)$/))
    return { kind: 'floating', qualifiers: 0, name: 'double', precision: 53, complex: has(/^_?[Cc]omplex$/) };
  const integer = { kind: 'integer', qualifiers: 0, rank: 0, signed: true } as const;
  if (has(/^(_Bool|bool)$/)) return { ...integer, name: '_Bool', bits: 1, signed: false };
  if (has(/^char$/)) return { ...integer, name: 'char', bits: 8 };
  if (has(/^(short|int|long|(un)?signed|enum|__int\d+)$/)) return { ...integer, name: 'int', bits: 32 };
  const named = survey.typedefs.find(
    ({ typedef, fileScope }) => fileScope && typedef.name === tokens[typedefAt ?? 0]!.text,
  );
  return named ? { kind: 'named', qualifiers: 0, typedef: named.typedef, slot: undefined } : unknown;
}

export function unreadTypedefs(survey: Survey, name: string, analysed: readonly Typedef[]): Typedef[] {
  const { sources } = survey;
  const seen = new Set(analysed.map(({ nameToken }) => nameToken));
  const outline = Outline.of(sources);
  return sources.occurrencesOf(name).flatMap((nameToken) => {
    if (seen.has(nameToken) || !/^(;|\[|__attribute__)$/.test(sources.text(nameToken + 1))) return [];
    const { file, offset } = sources.place(nameToken);
    const isGenerated = generatedRegions(file.text).some(({ start, end }) => start <= offset && offset < end);
    const shape = isGenerated ? undefined : shapeAt(nameToken, outline);
    if (!shape || shape.tokens.some(({ origin }) => seen.has(origin))) return [];
    const flags = { owned: true, generated: false, tracked: true, involved: true };
    return {
      name,
      type: guessBase(survey, shape, nameToken),
      nameToken,
      shape,
      ...flags,
      attributes: [],
      member: undefined,
    };
  });
}
