/**
 * Spells a typedef's base as the type of the struct's member: without qualifiers, which go on the struct, and without
 * naming a strong type. For `typedef volatile U T;`, where `U` is migrated too, that is `U_raw`.
 */
import { type Edit, editedSlice } from '../../../base/edit/apply.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { trackedTypedef } from '../../../c/types/derive.js';
import { bare, type CType, qualifiersOf, type Typedef } from '../../../c/types/types.js';
import { spellUnqualified } from '../../../decide/spread/bases.js';
import { qualifierText } from '../../../decide/strong.js';
import { isIdentifier, tokensIn } from '../text.js';
import { declaratorOf, type TypedefText } from './locate.js';

/** Gives the name of a tracked type's base, with or without its qualifiers. */
export type RawName = (typedef: Typedef, qualified: boolean) => string;

export interface Base {
  /** They turn the declaration into one of the unqualified base. */
  readonly edits: readonly Edit[];
  readonly qualifiers: string;
  /** Its spelling, if that is only words, as `unsigned long` is. */
  readonly simple: string | undefined;
}

const QUALIFIER = /^(?:__)?(const|volatile|restrict)(?:__)?$/;

/** The nearest spelling of the type that is neither qualified nor strong. Undefined if it has no simple one. */
export function unqualifiedName(type: CType, rawName: RawName): string | undefined {
  const ancestor = trackedTypedef(type);
  if (ancestor) return rawName(ancestor, false);
  for (; type.kind === 'named'; type = type.typedef.type)
    if (qualifiersOf(type.typedef.type) === 0) return type.typedef.name;
  if (type.kind === 'pointer') {
    const to = type.to.kind === 'named' ? type.to.typedef.name : unqualifiedName(type.to, rawName);
    return to && `${to} ${qualifierText(type.to.qualifiers)}*`;
  }
  const tagged = type.kind === 'record' ? type.structure : type.kind === 'integer' ? type.enumeration : undefined;
  const isSimple = tagged ? tagged.tag !== undefined : /^(integer|floating|void)$/.test(type.kind);
  return isSimple ? spellUnqualified(type) : undefined;
}

/** The tokens that qualify the declared type itself: the second `const` in `typedef const char *const T;`. */
function ownQualifiers({ shape }: TypedefText, name: string): number[] {
  const { tokens, specifiers } = shape;
  const { first, nameAt } = declaratorOf(shape, name);
  const star = tokens.findLastIndex(({ text }, i) => text === '*' && i >= first && i < nameAt);
  const [from, to] = star < 0 ? [specifiers.first, specifiers.last] : [star, nameAt];
  const found: number[] = [];
  for (let i = from, depth = 0; i <= to; i++) {
    const { text } = tokens[i]!;
    if (text === '(' || text === '{') depth++;
    if (text === ')' || text === '}') depth--;
    if (depth === 0 && QUALIFIER.test(text)) found.push(i);
  }
  return found;
}

/** Undefined if a macro or another typedef hides what would have to change. */
export function baseOf(
  sources: Sources,
  declaration: TypedefText,
  typedef: Typedef,
  rawName: RawName,
): Base | undefined {
  const { file, shape, pieces } = declaration;
  const { text } = file;
  const { tokens, typedefAt } = shape;
  const isArray = bare(typedef.type).kind === 'array';
  const edits: Edit[] = [];
  const qualifiers = new Set<string>();
  const spelled = new Set<string>();

  // The qualifiers of an array are its elements', and stay with them.
  const own = isArray ? [] : ownQualifiers(declaration, typedef.name);
  for (const i of own) {
    const { first, last, start, end } = pieces[i]!;
    const word = QUALIFIER.exec(tokens[i]!.text)![1]!;
    if (tokens.slice(first, last + 1).some((_, j) => !own.includes(first + j))) return undefined;
    spelled.add(word);
    // Only a pointer can be `restrict`; without the promise the program means the same.
    if (word !== 'restrict') qualifiers.add(text.slice(start, end));
    edits.push({ start, end: end + /^[ \t]*/.exec(text.slice(end, end + 80))![0].length, text: '' });
  }

  const { type } = typedef;
  const inherited = type.kind === 'named' ? qualifiersOf(type.typedef.type) : 0;
  if (type.kind === 'named' && typedefAt !== undefined && (trackedTypedef(type) || (inherited !== 0 && !isArray))) {
    const replacement = unqualifiedName(type, rawName);
    const piece = pieces[typedefAt]!;
    const { spelledAt } = tokens[typedefAt]!;
    const written = { start: sources.start(spelledAt), end: sources.end(spelledAt) };
    const isArgument = sources.file(spelledAt) === file && written.start >= piece.start && written.end <= piece.end;
    if (replacement === undefined || !(isArgument || piece.first === piece.last)) return undefined;
    const { start, end } = isArgument ? written : piece;
    edits.push({ start, end, text: replacement });
    if (!isArray)
      for (const word of qualifierText(inherited).match(/\w+/g) ?? []) if (!spelled.has(word)) qualifiers.add(word);
  }
  return {
    edits,
    qualifiers: [...qualifiers].join(' '),
    simple: simpleBase(sources, declaration, typedef.name, edits),
  };
}

function simpleBase(sources: Sources, declaration: TypedefText, name: string, edits: readonly Edit[]) {
  const { file, shape, pieces } = declaration;
  const { text } = file;
  const { tokens, specifiers, keyword, declarators } = shape;
  const { first, last, nameAt } = declaratorOf(shape, name);
  if (declaration.fused || first !== last || keyword !== 0 || pieces[0]!.last !== 0) return undefined;
  const words = tokens.slice(0, specifiers.last + 1).map((token) => token.text);
  const start = pieces[0]!.end;
  const end = pieces[declarators[0]!.first]!.start;
  // A macro that expands to nothing here, such as `FAR`, may be an attribute in another build.
  const starts = new Set(pieces.map((piece) => piece.start));
  const silent = tokensIn(sources, file, { start, end }).some((token) => !starts.has(token.start));
  const after = declarators.length === 1 ? text.slice(pieces[nameAt]!.end, pieces.at(-1)!.start) : '';
  const spelling = editedSlice(text, start, end, edits).match(/[^ \t-\r]+/g) ?? [];
  if (silent || after.trim() !== '' || !words.every(isIdentifier)) return undefined;
  // Old C leaves the `int` out: `typedef T;`.
  if (spelling.length === 0) return 'int';
  return spelling.every(isIdentifier) ? spelling.join(' ') : undefined;
}
