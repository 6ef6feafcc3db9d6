/**
 * The outline of raw text: what tree-sitter-c makes of source that is not preprocessed, in all its `#if` arms.
 *
 * `pieces.ts` cuts a file into declarations and functions. When one is asked about, `spelling.ts` respells it and
 * `tree.ts` parses it. `names.ts` and `accesses.ts` read the tree. Text that does not parse is an `unknown` use, of
 * which the caller must assume the worst.
 */
import { cached, groupBy } from '../../base/collections.js';
import { Vocabulary } from '../grammar/words.js';
import type { Directive, LexedFile } from '../lex/directives.js';
import { countUpTo } from '../lex/growth.js';
import type { Macro, SourceToken, Sym } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';
import { IDENTIFIER, OPEN, OPEN_BRACE, PASTE, VA_ARGS } from '../lex/symbols.js';
import { type Access, accessesAt } from './accesses.js';
import { declaredIn, isAutomatic, ownerOf } from './names.js';
import { cutIntoPieces, cutIntoStatements, type Piece } from './pieces.js';
import { ACTS, Speller } from './spelling.js';
import { type Form, isFault, type Node, tokensFrom } from './tree.js';

export interface Use extends Access {
  /** The member's name, or else the variable's. A name that a macro pastes together is `##`. */
  readonly name: string;
  /** `local` is a function's own variable or a member of one, and `parameter` is that of a macro. */
  readonly refers: 'local' | 'global' | 'member' | 'parameter' | 'macro' | 'pointer';
}

type Span = Pick<Node, 'first' | 'last'>;
type SymAt = (token: number) => Sym;

export class Outline {
  private static readonly known = new WeakMap<SourceStore, { files: number; outline: Outline }>();
  private readonly pieces = new Map<LexedFile, readonly Piece[]>();
  private readonly statements = new Map<Piece | Macro, ReturnType<typeof cutIntoStatements>[]>();
  private readonly accesses = new Map<readonly SourceToken[], Access[]>();
  private readonly roots = new Map<Piece | Macro, readonly { tokens: readonly SourceToken[]; root: Node }[]>();
  private readonly globals = new Map<Sym, boolean>();
  private inTypedefs: Map<string, SourceToken[]> | undefined;
  private heads: Map<Sym, SourceToken[]> | undefined;
  /** Knows no typedef names, which heads and preprocessed text can do without. */
  private readonly plainSpeller: Speller;
  private readonly speller: Speller;
  private readonly textAt = (token: SourceToken): string => this.sources.text(token);
  private readonly variantsOfText = (text: Piece | Macro): SourceToken[][] =>
    'head' in text
      ? this.variantsOf(tokensFrom(text.first, text.last + 1))
      : [tokensFrom(text.bodyStart, text.bodyEnd)];

  private constructor(readonly sources: SourceStore) {
    this.plainSpeller = new Speller(sources, () => false);
    this.speller = new Speller(sources, (name) => this.isType(name));
  }

  /** All users share one outline, until another file is lexed, whose typedefs and macros may change it. */
  static of(sources: SourceStore): Outline {
    const files = sources.files.length;
    if (this.known.get(sources)?.files !== files) this.known.set(sources, { files, outline: new Outline(sources) });
    return this.known.get(sources)!.outline;
  }

  /** The declaration or function that the token is in, or else the next one. */
  pieceAt(token: SourceToken): Piece | undefined {
    const pieces = this.piecesOf(this.sources.lexedAt(token));
    return pieces[countUpTo(pieces.length, (i) => pieces[i]!.last, token - 1)];
  }

  /** The nodes of `Piece.head`, for each choice of arms. */
  parseHead(head: readonly SourceToken[]): Node[] {
    return this.variantsOf(head).flatMap((tokens) => this.plainSpeller.parse(tokens, 'declarations'));
  }

  /** The leaf with the token, for each choice of arms that has it. If respelling drops the token, the next leaf. */
  leavesAt(token: SourceToken): Node[] {
    const leafIn = (node: Node): Node => {
      const child = node.children.find(({ last }) => last >= token);
      return child ? leafIn(child) : node;
    };
    const text = this.sources.macroAt(token) ?? this.pieceAt(token);
    const form = text && 'head' in text ? 'declarations' : 'statements';
    const parse = (tokens: SourceToken[]) => ({ tokens, root: this.speller.parse(tokens, form)[0]! });
    const roots = text ? cached(this.roots, text, () => this.variantsOfText(text).map(parse)) : [];
    return roots.flatMap(({ tokens, root }) => (form === 'statements' || tokens.includes(token) ? leafIn(root) : []));
  }

  /** The functions of this name, in any file and arm, with those whose head spells it and does not parse. */
  functionsNamed(name: Sym): Piece[] {
    return this.inHeads(name).flatMap((token) => {
      const piece = this.pieceAt(token)!;
      const nodes = piece.body && this.sources.sym(token + 1) === OPEN ? this.parseHead(piece.head) : [];
      return nodes.some(isFault) || ownerOf(token, nodes)?.type === 'function_definition' ? piece : [];
    });
  }

  /** Each typedef in the project's files that may declare the name, in any arm, block or macro: `typedef` to the name. */
  typedefsOf(name: string): Span[] {
    const isBrace = (token: SourceToken): boolean => this.textAt(token) === '}';
    const afterBody = (tokens: SourceToken[]) => tokens.slice(tokens.findLastIndex(isBrace) + 1);
    const statements = () => this.sources.occurrencesOf('typedef').flatMap((keyword) => this.statementsAt(keyword));
    this.inTypedefs ??= groupBy(new Set(statements().flatMap(afterBody)), this.textAt);
    const declaring = (last: SourceToken, statement: SourceToken[]): Span[] => {
      const tokens = statement.slice(statement.findIndex((token) => this.textAt(token) === 'typedef'));
      const nodes = this.plainSpeller.parse(tokens, 'declarations');
      const isLast = last === tokens.at(-1) || this.textAt(last + 1) === ',';
      const declares = nodes.some(isFault) ? isLast : ownerOf(last, nodes)?.type === 'type_definition';
      return declares && tokens[0]! < last ? [{ first: tokens[0]!, last }] : [];
    };
    const around = (token: SourceToken) => this.statementsAt(token).flatMap((tokens) => declaring(token, tokens));
    return (this.inTypedefs.get(name) ?? []).flatMap(around);
  }

  /** What a function's body does, in any arm. */
  usesOfFunction(piece: Piece): Use[] {
    const brace = piece.head.find((token) => this.sources.sym(token) === OPEN_BRACE)!;
    const uses = this.variantsOfText(piece).flatMap((tokens) => this.read(tokens, 'declarations'));
    return [...uses.filter((use) => use.last >= brace), ...this.hiddenIn(tokensFrom(brace, piece.last))];
  }

  usesOfMacro({ bodyStart, bodyEnd, parameters = [] }: Macro): Use[] {
    const { sources } = this;
    const tokens = tokensFrom(bodyStart, bodyEnd);
    // A parameter hides any type or macro of its name, so all are read as `__VA_ARGS__`.
    const symAt = (token: SourceToken): Sym =>
      parameters.includes(sources.text(token)) ? VA_ARGS : sources.sym(token);
    const isUnknown = ({ kind }: Use): boolean => kind === 'unknown';
    // As an expression, the grammar would take `return (x)` for a call.
    const { statement } = Vocabulary.of(sources).word(symAt(bodyStart));
    let uses = statement ? undefined : this.read(tokens, 'expressions', symAt);
    if (!uses || uses.some(isUnknown)) uses = this.read(tokens, 'statements', symAt);
    // A body such as `static const` or `{ 1, 2 }` is neither form, but it can only read.
    const acts = tokens.some((token) => ACTS.test(sources.text(token)));
    if (!acts) uses = uses.map((use) => (isUnknown(use) ? { ...use, kind: 'read' } : use));
    return [...uses, ...this.hiddenIn(tokens.filter((token) => symAt(token) !== VA_ARGS))];
  }

  /** What the macro or the statement with this token does, in any arm. */
  accessesAround(token: SourceToken): Access[] {
    const macro = this.sources.macroAt(token);
    if (macro) return this.usesOfMacro(macro);
    const read = (tokens: SourceToken[]) =>
      this.usesIn(this.speller.parse(tokens, 'statements'), (at) => this.sources.sym(at));
    return this.statementsAt(token).flatMap((tokens) => cached(this.accesses, tokens, () => read(tokens)));
  }

  /** For text that is preprocessed already, whose tokens are positions in the output. No name counts as `local`. */
  usesOfOutput({ first, last }: Span, symAt: SymAt): Use[] {
    return this.usesIn(this.speller.parse(tokensFrom(first, last + 1), 'declarations', symAt), symAt);
  }

  /** Gives the nodes of the statement at a position in preprocessed text. Nothing is done until that is asked for. */
  statementsOfOutput({ first, last }: Span, symAt: SymAt): (position: number) => Node[] {
    const parsed = new Map<number[], Node[]>();
    let statementAt: ReturnType<typeof cutIntoStatements> | undefined;
    return (position) => {
      statementAt ??= cutIntoStatements(tokensFrom(first, last + 1), (at) => this.sources.spelling(symAt(at)));
      const statement = statementAt(position) ?? [];
      return cached(parsed, statement, () => this.plainSpeller.parse(statement, 'statements', symAt));
    };
  }

  private piecesOf(lexed: LexedFile): readonly Piece[] {
    return cached(this.pieces, lexed, () => cutIntoPieces(lexed, this.sources));
  }

  /** The statement or declaration with the token, for each choice of arms that has it. */
  private statementsAt(token: SourceToken): SourceToken[][] {
    const text = this.sources.macroAt(token) ?? this.pieceAt(token);
    const cut = () => this.variantsOfText(text!).map((tokens) => cutIntoStatements(tokens, this.textAt));
    return (text ? cached(this.statements, text, cut) : []).map((at) => at(token)).filter((tokens) => !!tokens);
  }

  private read(tokens: readonly SourceToken[], form: Form, symAt = (token: number) => this.sources.sym(token)): Use[] {
    const nodes = this.speller.parse(tokens, form, symAt);
    const declared = groupBy(declaredIn(nodes), ({ name }) => symAt(name));
    return this.usesIn(nodes, symAt, (token) => {
      const visible =
        declared.get(symAt(token))?.filter(({ name, scope }) => name <= token && token <= scope.last) ?? [];
      // Past the `#if` arm that declares it, the name may also mean whatever that declaration hides.
      const sure = visible.findLastIndex(({ name }) => token < (this.sources.armAt(name)?.next?.hash ?? Infinity));
      const isLocal = visible.length > 0 && visible.slice(Math.max(sure, 0)).every(isAutomatic);
      return isLocal && (sure >= 0 || !this.mayBeGlobal(symAt(token)));
    });
  }

  private usesIn(nodes: readonly Node[], symAt: SymAt, isLocal?: (token: number) => boolean): Use[] {
    const isMade = (token: number): boolean =>
      [VA_ARGS, PASTE].includes(symAt(token)) || this.speller.isMacro(symAt(token));
    const refersOf = ({ variable, member }: Access): Use['refers'] => {
      const token = member ?? variable;
      if (token === undefined) return 'pointer';
      if (variable !== undefined && !isMade(variable) && isLocal?.(variable)) return 'local';
      if (isMade(token)) return symAt(token) === VA_ARGS ? 'parameter' : 'macro';
      return member === undefined ? 'global' : 'member';
    };
    const nameOf = ({ member, variable }: Access, token = member ?? variable): string =>
      token === undefined ? '' : this.sources.spelling(symAt(token));
    return nodes
      .flatMap((node) => accessesAt(node, isMade))
      .filter(({ kind, first, last }) => first <= last || kind === 'unknown')
      .map((access) => ({ ...access, refers: refersOf(access), name: nameOf(access) }));
  }

  /** What no tree shows: macros that were respelled, an `#include`, and the call that `cleanup(f)` asks for. */
  private hiddenIn(tokens: readonly SourceToken[]): Use[] {
    return tokens.flatMap((token): Use | Use[] => {
      const name = this.textAt(token);
      const isUnknown = name === 'include' || (/^_*cleanup_*$/.test(name) && this.textAt(token + 1) === '(');
      if (!isUnknown && !this.speller.isMacro(this.sources.sym(token))) return [];
      return { kind: isUnknown ? 'unknown' : 'macro', first: token, last: token, name, refers: 'macro' };
    });
  }

  private isType(name: Sym): boolean {
    return this.inHeads(name).some((token) => {
      const piece = this.pieceAt(token)!;
      const nodes = piece.isTypedef ? this.parseHead(piece.head) : [];
      // By skipping a comma or parenthesis of `typedef R (API_PTR f)(T x, T y);`, the parser makes `y` a typedef.
      if (nodes.some(({ isMissing, skipped }) => isMissing || /[(),]/.test(skipped?.join(' ') ?? ''))) return false;
      return ownerOf(token, nodes)?.type === 'type_definition';
    });
  }

  /** Whether any file spells the name outside braces, and not as that of a function's parameter. */
  private mayBeGlobal(sym: Sym): boolean {
    const isParameter = (token: SourceToken): boolean => {
      const owner = ownerOf(token, this.parseHead(this.pieceAt(token)!.head));
      if (owner?.type !== 'parameter_declaration') return false;
      // `DEFINE(int n);` only looks like a prototype.
      return !this.speller.isMacro(this.sources.sym(owner.parent!.first - 1));
    };
    return cached(this.globals, sym, () => !this.inHeads(sym).every(isParameter));
  }

  /** Where the heads of all files spell a name. */
  private inHeads(name: Sym): readonly SourceToken[] {
    const { sources } = this;
    if (!this.heads) {
      const names: SourceToken[] = [];
      for (const { head } of sources.files.flatMap((lexed) => this.piecesOf(lexed)))
        for (const token of head) if (sources.symbols.kinds[sources.sym(token)] === IDENTIFIER) names.push(token);
      this.heads = groupBy(names, (token) => sources.sym(token));
    }
    return this.heads.get(name) ?? [];
  }

  /**
   * The text with one arm of each `#if`, as often as it takes for every token to be in some variant.
   * Each round chooses the arms of the first token that is left, so `left` shrinks.
   */
  private variantsOf(text: readonly SourceToken[]): SourceToken[][] {
    const tokens = text.filter((token) => !this.sources.inDirective(token));
    const variants: SourceToken[][] = [];
    for (let left = tokens; left.length > 0;) {
      const chosen = new Map<Directive, Directive>();
      const choose = (arm: Directive | undefined): boolean =>
        !arm || (choose(arm.parent) && cached(chosen, arm.opener!, () => arm) === arm);
      left = left.filter((token) => !choose(this.sources.armAt(token)));
      variants.push(tokens.filter((token) => choose(this.sources.armAt(token))));
    }
    return variants;
  }
}
