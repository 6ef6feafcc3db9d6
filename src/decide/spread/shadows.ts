/** Where a type's name means something else in code that the named builds leave out, or in C++. */
import { cached, groupBy, reachable } from '../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { enclosingCalls } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { isDeclared, ownerOf } from '../../c/outline/names.js';
import type { Piece } from '../../c/outline/pieces.js';
import { Speller } from '../../c/outline/spelling.js';
import { hasFault, isFault, type Node, tokensFrom } from '../../c/outline/tree.js';
import { isSourceOrHeader } from '../../project/files/languages.js';
import type { Project } from '../../project/model.js';
import type { Includes } from './includes.js';
import type { Respellable } from './model.js';
import { isAssembly, lexOptionalHeaders } from './outsiders.js';

const holds = ({ first, last }: Node, token: SourceToken): boolean => first <= token && token <= last;

/** Gives the leaves that hold a token: one for each choice of arms that has it. */
function leavesOf(nodes: readonly Node[]): (token: SourceToken) => readonly Node[] {
  const leaves = new Map<SourceToken, Node[]>();
  for (const node of nodes.filter(({ children }) => children.length === 0))
    for (const token of tokensFrom(node.first, node.last + 1)) cached(leaves, token, () => []).push(node);
  return (token) => leaves.get(token) ?? [];
}

const nodesOf = ({ first, last }: Piece, sources: Sources): Node[] =>
  Outline.of(sources).parseHead(tokensFrom(first, last + 1));

/** A type, a member, a label, a tag or the `(T)` of a cast declares no ordinary identifier. */
const mayDeclare = (leaf: Node): boolean =>
  isFault(leaf) ||
  (leaf.type === 'identifier'
    ? leaf.parent!.type !== 'parenthesized_expression'
    : leaf.type === 'type_identifier' && isDeclared(leaf));

export class Shadows {
  private found: ReadonlyMap<Piece | undefined, SourceToken[]> | undefined;
  private readonly hiddenFrom = new Map<Piece, SourceToken>();
  private readonly members = new Map<Piece, boolean>();

  constructor(
    private readonly name: string,
    private readonly sources: Sources,
    private readonly includes: Includes,
  ) {}

  obstacleFor({ token, text }: Respellable): string | undefined {
    const { name, sources } = this;
    const outline = Outline.of(sources);
    this.found ??= groupBy(this.spellings(), (at) => outline.pieceAt(at));
    const piece = outline.pieceAt(token);
    const spellings = piece && this.found.get(piece)?.filter((at) => at >= piece.first);
    if (!spellings?.length) return undefined;
    if (cached(this.hiddenFrom, piece!, () => this.firstToHide(piece!, spellings)) < text.declarator)
      return `${name} may mean something else here in another build`;
    const isInBraces = piece!.head.some((at) => at < token && sources.text(at) === '{');
    if (!isInBraces || !this.includes.isSeenByCxx(sources.lexedAt(token))) return undefined;
    const hasMember = cached(this.members, piece!, () => this.mayHaveMember(piece!, spellings));
    return hasMember ? `in C++, the member ${name} would hide the type` : undefined;
  }

  /** `struct ship { angle angle; };` and `struct ship { angle goal; int angle; };` are both errors in C++. */
  private mayHaveMember(piece: Piece, spellings: readonly SourceToken[]): boolean {
    const leaves = spellings.flatMap(leavesOf(nodesOf(piece, this.sources)));
    const isUnclear = (leaf: Node): boolean => isFault(leaf) || leaf.parent!.type.startsWith('macro');
    return leaves.some((leaf) =>
      leaf.type === 'field_identifier' ? isDeclared(leaf) : !piece.body && isUnclear(leaf),
    );
  }

  /** The tokens of code that spell the name, or a macro which has a definition that declares it. */
  private spellings(): SourceToken[] {
    const { name, sources } = this;
    const speller = new Speller(sources, () => false);
    const declares = (token: SourceToken, { bodyStart, bodyEnd, parameters }: Macro): boolean => {
      if (token < bodyStart || parameters?.includes(sources.text(token))) return false;
      if (sources.text(token) !== name) return true;
      const leaves = leavesOf(speller.parse(tokensFrom(bodyStart, bodyEnd), 'statements'))(token);
      return leaves.some((leaf) => isDeclared(leaf) || leaf.parent!.type === 'enumerator');
    };
    const macrosWith = (word: string): string[] =>
      sources.occurrencesOf(word).flatMap((token) => {
        const macro = sources.macroAt(token);
        return macro && declares(token, macro) ? macro.name : [];
      });
    const tokens = [...reachable(name, macrosWith)].flatMap((word) => sources.occurrencesOf(word));
    return tokens.filter((token) => !sources.inDirective(token));
  }

  /** The parser has looked the name up in the text that it read. */
  private firstToHide(piece: Piece, spellings: readonly SourceToken[]): SourceToken {
    const { name, sources } = this;
    const unread = spellings.filter((at) => sources.text(at) !== name || !sources.isRead(at));
    const leavesAt = leavesOf(unread.length > 0 ? nodesOf(piece, sources) : []);
    return Math.min(...unread.filter((at) => sources.text(at) !== name || leavesAt(at).some(mayDeclare)));
  }
}

/** Those of `names` that may be enumerators outside any function, in any arm of the project's files. */
export function enumeratorsAmong(names: (word: string) => boolean, sources: Sources): Set<string> {
  const outline = Outline.of(sources);
  const keywords = sources.occurrencesOf('enum').filter((token) => !sources.inDirective(token));
  const pieces = groupBy(keywords, (token) => outline.pieceAt(token));
  const found = new Set<string>();
  for (const [piece, [keyword]] of pieces) {
    if (!piece || piece.body !== undefined) continue;
    const spelled = tokensFrom(keyword!, piece.last).filter(
      (at) => names(sources.text(at)) && !sources.inDirective(at),
    );
    const nodes = spelled.length > 0 ? nodesOf(piece, sources) : [];
    const lists = nodes.filter((node) => node.type === 'enumerator_list' || (holds(node, keyword!) && isFault(node)));
    for (const at of spelled) if (lists.some((list) => holds(list, at))) found.add(sources.text(at));
  }
  return found;
}

/**
 * A token that declares the name at file scope in some arm, so that it cannot be given to a new type. In C++ a tag
 * does so too. `outsiders` are the files that include the project's, and are never edited.
 */
function declarationOf(
  name: string,
  sources: Sources,
  outsiders: readonly LexedFile[],
  isSeenByCxx: (lexed: LexedFile) => boolean,
) {
  const outline = Outline.of(sources);
  const sym = sources.symbols.find(name);
  const outside = outsiders
    .filter(({ file }) => !isAssembly(file.path))
    .flatMap(({ first, end }) => tokensFrom(first, end).filter((token) => sources.sym(token) === sym));
  const isEnumerator = enumeratorsAmong((word) => word === name, sources).size > 0;
  return [...sources.occurrencesOf(name), ...outside].find((token) => {
    const piece = outline.pieceAt(token);
    if (!piece || sources.inDirective(token)) return sources.macroAt(token)?.nameToken === token;
    if (!piece.head.includes(token)) {
      const leaves = isEnumerator && piece.body === undefined ? leavesOf(nodesOf(piece, sources))(token) : [];
      return leaves.some(({ field, parent }) => field === 'name' && parent!.type === 'enumerator');
    }
    const nodes = outline.parseHead(piece.head);
    const owner = ownerOf(token, nodes);
    if (owner && !hasFault(owner)) return owner.type !== 'parameter_declaration';
    if (!isSourceOrHeader(sources.file(token).path)) return enclosingCalls(token, sources).next().done;
    const named = leavesOf(nodes)(token).flatMap(({ field, parent }) => (field === 'name' ? parent!.type : []));
    // The grammar takes the `clock (void)` of `API clock_t clock (void) NOTHROW;` for a macro that gives a type.
    if (named.includes('macro_type_specifier')) return true;
    if (named.some((type) => type.endsWith('_specifier'))) return isSeenByCxx(sources.lexedAt(token));
    // A library's macros keep many of its other declarations from parsing at all.
    return !sources.file(token).owned && enclosingCalls(token, sources).next().done;
  });
}

/** The keywords of C++ that are ordinary names in C89. */
const CXX_KEYWORDS = new Set(
  `alignas alignof and and_eq asm bitand bitor bool catch char8_t char16_t char32_t class co_await co_return co_yield
  compl concept const_cast consteval constexpr constinit decltype delete dynamic_cast explicit export false friend
  inline mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public reinterpret_cast
  requires static_assert static_cast template this thread_local throw true try typeid typename using virtual wchar_t
  xor xor_eq`.split(/\s+/),
);

/** Why a new type cannot have this name in a build that was not read, if it cannot. */
export function nameClash(
  name: string,
  project: Project,
  sources: SourceStore,
  includes: Includes,
  outsiders: readonly LexedFile[],
): Diagnostic | undefined {
  const owned = sources.files.filter(({ file }) => file.owned);
  const isSeenByCxx = (lexed: LexedFile): boolean => includes.isSeenByCxx(lexed);
  const shared = CXX_KEYWORDS.has(name) ? owned.find(isSeenByCxx) : undefined;
  if (shared)
    return diagnostic('bad-seed', `the name ${name} is a keyword of C++, which may include ${shared.file.display}`);
  const inUse = (store: Sources, token: SourceToken | undefined): Diagnostic | undefined =>
    token === undefined ? undefined : diagnostic('bad-seed', `the name ${name} is already in use`, store.place(token));
  const own = inUse(sources, declarationOf(name, sources, outsiders, isSeenByCxx));
  if (own) return own;
  const library = lexOptionalHeaders(project, sources, [...owned, ...outsiders]);
  return inUse(
    library,
    declarationOf(name, library, library.files, () => false),
  );
}
