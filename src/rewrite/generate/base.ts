/** How a typedef's base is spelled inside its block: without qualifiers, and without naming a strong type. */
import { bare, CONST, type CType, type NamedType, qualifiersOf, type Typedef, VOLATILE } from '../../c/types/types.js';
import type { Sources } from '../../c/lex/provenance.js';
import type { SourceFile } from '../../project/model.js';
import type { TypedefText, Range } from './declaration.js';
import { type Edit, editedSlice } from '../../base/edit/apply.js';
import { isIdentifier, scan } from './text.js';

/** Gives the name of a tracked type's base, with or without its qualifiers, and sees that it will be declared. */
export type RawName = (typedef: Typedef, qualified: boolean) => string;

export interface Base {
  /** Turn the declaration into one of the unqualified base. */
  readonly patches: readonly Edit[];
  readonly qualifiers: string;
  /** Its type specifiers, if they are all there is to it. */
  readonly simple: string | undefined;
}

const QUALIFIER = /^(?:__)?(const|volatile|restrict)(?:__)?$/;

/** The tracked type that a type is another name for. */
export function trackedAncestor(type: CType): Typedef | undefined {
  for (; type.kind === 'named'; type = type.typedef.type) if (type.typedef.tracked) return type.typedef;
  return undefined;
}

function qualifierWords(qualifiers: number): string[] {
  return [...(qualifiers & CONST ? ['const'] : []), ...(qualifiers & VOLATILE ? ['volatile'] : [])];
}

/** The nearest spelling of the type that is neither qualified nor strong. Undefined if it has no simple one. */
export function unqualifiedName(type: CType, rawName: RawName): string | undefined {
  const ancestor = trackedAncestor(type);
  if (ancestor) return rawName(ancestor, false);
  for (; type.kind === 'named'; type = type.typedef.type)
    if (qualifiersOf(type.typedef.type) === 0) return type.typedef.name;
  switch (type.kind) {
    case 'integer':
      return type.enumeration ? type.enumeration.tag && `enum ${type.enumeration.tag}` : type.name;
    case 'floating':
      return type.name;
    case 'void':
      return 'void';
    case 'record':
      return type.structure.tag && `${type.structure.keyword} ${type.structure.tag}`;
    case 'pointer': {
      const to = type.to.kind === 'named' ? type.to.typedef.name : unqualifiedName(type.to, rawName);
      return to && `${to} ${[...qualifierWords(type.to.qualifiers), '*'].join(' ')}`;
    }
    default:
      return undefined;
  }
}

/** Every named type that is spelled in the declaration of this one. */
function namedParts(type: CType, withMembers: boolean): NamedType[] {
  switch (type.kind) {
    case 'named':
      return [type];
    case 'pointer':
      return namedParts(type.to, withMembers);
    case 'array':
      return namedParts(type.of, withMembers);
    case 'function':
      return [type.returns, ...type.parameters].flatMap((part) => namedParts(part, withMembers));
    case 'record':
      return withMembers ? (type.structure.members ?? []).flatMap((member) => namedParts(member.type, false)) : [];
    default:
      return [];
  }
}

/** The uses of tracked types inside a base that must stay raw, such as a bit-field or a foreign parameter. */
export function rawUses(sources: Sources, type: CType, file: SourceFile, within: Range, rawName: RawName): Edit[] {
  return namedParts(type, true).flatMap((named) => {
    const ancestor = trackedAncestor(named);
    const token = named.slot?.raw && named.slot.token;
    if (!ancestor || token === undefined || sources.file(token) !== file) return [];
    const start = sources.start(token);
    return start >= within.start && start < within.end
      ? [{ start, end: sources.end(token), text: rawName(ancestor, true) }]
      : [];
  });
}

/** Casts to tracked types in enumerators and array sizes, which are constant expressions. */
export function rawCasts(
  tokens: readonly Edit[],
  tracked: (name: string) => Typedef | undefined,
  rawName: RawName,
): Edit[] {
  const constant: boolean[] = [];
  return tokens.flatMap(({ start, end, text }, i) => {
    const at = (distance: number): string | undefined => tokens[i + distance]?.text;
    if (text === '[' || text === '{') constant.push(text === '[' || at(-1) === 'enum' || at(-2) === 'enum');
    if (text === ']' || text === '}') constant.pop();
    const typedef =
      constant.at(-1) && at(-1) === '(' && at(1) === ')' && at(-2) !== 'sizeof' ? tracked(text) : undefined;
    return typedef ? [{ start, end, text: rawName(typedef, true) }] : [];
  });
}

/** The shape tokens that qualify the declared type itself. */
function ownQualifiers({ shape }: TypedefText, name: string): number[] {
  const { tokens, specifiers, declarators } = shape;
  const { first, nameAt } = declarators.find((declarator) => declarator.name === name)!;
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
  const {
    file: { text },
    shape: { tokens, typedefAt },
    pieces,
  } = declaration;
  const isArray = bare(typedef.type).kind === 'array';
  const patches: Edit[] = [];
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
    patches.push({ start, end: end + /^[ \t]*/.exec(text.slice(end, end + 80))![0].length, text: '' });
  }

  const { type } = typedef;
  const inherited = type.kind === 'named' ? qualifiersOf(type.typedef.type) : 0;
  if (type.kind === 'named' && typedefAt !== undefined && (trackedAncestor(type) || (inherited !== 0 && !isArray))) {
    const replacement = unqualifiedName(type, rawName);
    const piece = pieces[typedefAt]!;
    const { spelledAt } = tokens[typedefAt]!;
    const written = { start: sources.start(spelledAt), end: sources.end(spelledAt) };
    const isArgument =
      sources.file(spelledAt) === declaration.file && written.start >= piece.start && written.end <= piece.end;
    if (replacement === undefined || !(isArgument || piece.first === piece.last)) return undefined;
    const { start, end } = isArgument ? written : piece;
    patches.push({ start, end, text: replacement });
    if (!isArray) for (const word of qualifierWords(inherited)) if (!spelled.has(word)) qualifiers.add(word);
  }
  return { patches, qualifiers: [...qualifiers].join(' '), simple: simpleBase(declaration, typedef.name, patches) };
}

function simpleBase(declaration: TypedefText, name: string, patches: readonly Edit[]): string | undefined {
  const {
    file: { text },
    shape: { tokens, specifiers, keyword, declarators },
    pieces,
  } = declaration;
  const { first, last, nameAt } = declarators.find((declarator) => declarator.name === name)!;
  if (declaration.fused || first !== last || keyword !== 0 || pieces[0]!.last !== 0) return undefined;
  const words = tokens.slice(0, specifiers.last + 1).map((token) => token.text);
  const start = pieces[0]!.end;
  const end = pieces[declarators[0]!.first]!.start;
  // A macro that gives nothing here, such as `FAR`, may give an attribute elsewhere.
  const silent = scan(text, start, end).some(
    (token) => token.text !== '\n' && !pieces.some((piece) => piece.start === token.start),
  );
  const after = declarators.length === 1 ? text.slice(pieces[nameAt]!.end, pieces.at(-1)!.start) : '';
  const spelling = editedSlice(text, start, end, patches).match(/[^ \t-\r]+/g) ?? [];
  if (silent || after.trim() !== '' || !words.every(isIdentifier)) return undefined;
  if (spelling[0] === '') return 'int';
  return spelling.every(isIdentifier) ? spelling.join(' ') : undefined;
}

export function hasConstMember(type: CType): boolean {
  const base = bare(type);
  if (base.kind === 'array') return (qualifiersOf(base.of) & CONST) !== 0 || hasConstMember(base.of);
  if (base.kind !== 'record') return false;
  return (base.structure.members ?? []).some(
    (member) => (qualifiersOf(member.type) & CONST) !== 0 || hasConstMember(member.type),
  );
}
