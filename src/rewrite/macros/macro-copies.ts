/**
 * Gives the expansions of a macro that cannot share one body a copy each, named for the type. Redirecting
 * an invocation is an edit too, so a macro that invokes a copied one may need copying in its turn.
 */
import type { BodyFrame, SourceToken } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import type { SourceFile } from '../../project/model.js';
import type { Quotation } from '../../read/model.js';
import type { Decisions } from '../decisions.js';
import type { TokenEdit } from '../votes/token-edit.js';
import { firstEdited, stringLiteral } from './quotations.js';
import { invocationOf, outermostOf, piecesOf } from '../votes/ranges.js';
import { Tally } from '../votes/tally.js';
import { isDisputed, mustStay, signatureOf } from '../votes/votes.js';
import type { Ballot, Vote } from '../votes/votes.js';

/** Far more than real code nests macros. */
const MAX_ROUNDS = 64;

/** One way to write a macro. It applies to every definition of the name. */
export interface Variant {
  name: string;
  readonly votes: Map<SourceToken, Vote | undefined>;
  /** Parameters whose original spelling is passed as a string, before the other arguments. */
  readonly quoted: Set<number>;
  readonly usedIn: Set<SourceFile>;
}

/** One place where a macro is invoked, over all units and configurations. */
interface Invocation extends Variant {
  readonly frames: { readonly ballot: Ballot; readonly frame: BodyFrame }[];
}

/** An expansion that is to use a copy. */
interface Move {
  readonly ballot: Ballot;
  readonly frame: BodyFrame;
  readonly variant: Variant;
}

export interface Copies {
  /** By macro name. The first variant keeps the name. */
  readonly variants: ReadonlyMap<string, readonly Variant[]>;
  readonly votes: Tally;
  /** Tokens that one invocation needs written in two ways. */
  readonly irreconcilable: readonly SourceToken[];
  /** Edited text that is pasted, or stringified in a way that no copy can keep. */
  readonly misquoted: readonly { readonly token: SourceToken; readonly quotation: Quotation }[];
}

export const quotedName = (parameter: string): string =>
  `${parameter === '__VA_ARGS__' ? 'arguments' : parameter}_text`;

function agree(a: Variant, b: Variant): boolean {
  if ([...a.quoted].sort().join() !== [...b.quoted].sort().join()) return false;
  for (const [token, vote] of b.votes)
    if (a.votes.has(token) && signatureOf(a.votes.get(token)) !== signatureOf(vote)) return false;
  return true;
}

const editsOf = ({ votes, quoted }: Variant): string => [...quoted, ...[...votes.values()].map(signatureOf)].join('');

class Copier {
  private readonly names = new Map<string, string>();
  /** The parameters to pass as strings, by invocation. */
  private readonly quoted = new Map<string, { macro: string; parameters: Set<number> }>();
  private readonly misquoted: { token: SourceToken; quotation: Quotation }[] = [];
  private redirected: TokenEdit[] = [];

  constructor(
    private readonly ballots: readonly Ballot[],
    private readonly decisions: Decisions,
    private readonly freshName: (wanted: string) => string,
  ) {}

  run(votes: Tally): Copies {
    this.findQuoted(votes);
    for (let round = 0, previous = ''; ; round++) {
      const irreconcilable: SourceToken[] = [];
      const variants = new Map<string, Variant[]>();
      const invocations = this.invocations(votes, irreconcilable);
      const moves: Move[] = [];
      for (const [name, all] of invocations) variants.set(name, this.divide(name, [...all.values()], moves));
      for (const patch of this.redirected) patch.redirect = undefined;
      this.redirected = moves.map((move) => this.redirect(move));
      const outcome = this.redirected.map((patch) => patch.signature).join();
      if (outcome === previous || round === MAX_ROUNDS)
        return { variants, votes, irreconcilable, misquoted: this.misquoted };
      previous = outcome;
      votes = new Tally(this.ballots, this.decisions.survey.sources.count);
    }
  }

  private findQuoted(votes: Tally): void {
    let frames: Map<number, BodyFrame> | undefined;
    for (const quotation of this.decisions.quotations.exact) {
      const token = firstEdited(quotation, (candidate) => votes.has(candidate));
      if (token === undefined) continue;
      frames ??= new Map(
        this.ballots.flatMap(({ expansions }) => expansions.map((frame) => [frame.instance, frame] as const)),
      );
      const frame = frames.get(quotation.instance);
      if (quotation.operator === '##' || !frame || !this.passAsString(frame, quotation.parameter, true))
        this.misquoted.push({ token, quotation });
    }
  }

  /** The argument as written, and the parameter of the enclosing macro that it consists of, if it does. */
  private argumentOf(frame: BodyFrame, parameter: number) {
    const { sources } = this.decisions.survey;
    const pieces = piecesOf(frame.siteFirst + 2, frame.siteLast, sources);
    const rest = frame.macro.variadic && parameter === frame.macro.parameters!.length - 1;
    const first = pieces[parameter]?.first ?? frame.siteLast;
    const last = (rest ? pieces.at(-1) : pieces[parameter])?.last ?? first - 1;
    const host = hostOf(frame.parent);
    const words = Array.from({ length: last - first + 1 }, (_, i) => sources.text(first + i));
    const outer = host.kind === 'body' ? (host.macro.parameters ?? []) : [];
    return { first, last, host, words, forwards: outer.findIndex((name) => words.includes(name)) };
  }

  private passAsString(frame: BodyFrame, parameter: number, direct: boolean): boolean {
    if (frame.name?.token !== frame.siteFirst || !this.decisions.isOurs(frame.macro)) return false;
    const { host, words, forwards } = this.argumentOf(frame, parameter);
    if (forwards >= 0 && (words.length > 1 || !this.passAsString(host as BodyFrame, forwards, false))) return false;
    // A forwarded argument is expanded before it is stringified.
    if (!direct && forwards < 0 && words.some((word) => this.decisions.survey.sources.definitionsOf(word).length > 0))
      return false;
    const identity = invocationOf(frame);
    const entry = this.quoted.get(identity) ?? { macro: frame.macro.name, parameters: new Set() };
    entry.parameters.add(parameter);
    this.quoted.set(identity, entry);
    return true;
  }

  private invocations(votes: Tally, irreconcilable: SourceToken[]): Map<string, Map<string, Invocation>> {
    const byMacro = new Map<string, Map<string, Invocation>>();
    for (const { macro } of this.quoted.values()) byMacro.set(macro, new Map());
    for (const [token, cast] of votes) {
      const host = hostOf(cast[0]!.frame);
      if (host.kind === 'body' && isDisputed(token, cast, this.decisions)) byMacro.set(host.macro.name, new Map());
    }
    if (byMacro.size === 0) return byMacro;
    for (const ballot of this.ballots) {
      for (const frame of ballot.expansions) {
        const all = byMacro.get(frame.macro.name);
        if (!all) continue;
        const identity = invocationOf(frame);
        const quoted = this.quoted.get(identity)?.parameters ?? new Set();
        const invocation: Invocation = all.get(identity) ?? {
          name: '',
          votes: new Map(),
          quoted,
          usedIn: new Set(),
          frames: [],
        };
        invocation.frames.push({ ballot, frame });
        all.set(identity, invocation);
      }
    }
    for (const [token, cast] of votes) {
      for (const vote of cast) {
        const host = hostOf(vote.frame);
        const invocation = host.kind === 'body' ? byMacro.get(host.macro.name)?.get(invocationOf(host)) : undefined;
        if (!invocation) continue;
        if (signatureOf(invocation.votes.get(token) ?? vote) !== signatureOf(vote)) irreconcilable.push(token);
        invocation.votes.set(token, vote);
      }
    }
    return byMacro;
  }

  private divide(name: string, invocations: readonly Invocation[], moves: Move[]): Variant[] {
    const original: Variant = { name, votes: new Map(), quoted: new Set(), usedIn: new Set() };
    for (const { votes } of invocations)
      for (const [token, vote] of votes)
        if (mustStay(token, vote!.frame, this.decisions)) original.votes.set(token, undefined);
    const variants = [original];
    const members = new Map<Variant, Invocation[]>();
    // The name stays with the body that needs no edit, or else with the one that most invocations use.
    const popularity = new Map<string, number>();
    for (const invocation of invocations)
      popularity.set(editsOf(invocation), (popularity.get(editsOf(invocation)) ?? 0) + 1);
    const rank = new Map(
      invocations.map((invocation) => [
        invocation,
        editsOf(invocation) ? popularity.get(editsOf(invocation))! : invocations.length,
      ]),
    );
    for (const invocation of invocations.toSorted((a, b) => rank.get(b)! - rank.get(a)!)) {
      let variant = variants.find((candidate) => agree(candidate, invocation));
      if (!variant)
        variants.push((variant = { name: '', votes: new Map(), quoted: invocation.quoted, usedIn: new Set() }));
      for (const [token, vote] of invocation.votes) variant.votes.set(token, vote);
      if (!members.has(variant)) members.set(variant, []);
      members.get(variant)!.push(invocation);
    }
    variants.slice(1).forEach((variant, i) => {
      const wanted = `${name}_${this.typeBehind(variant, members.get(variant)!)}`;
      const key = `${wanted} ${i}`;
      if (!this.names.has(key)) this.names.set(key, this.freshName(wanted));
      variant.name = this.names.get(key)!;
      for (const { frames } of members.get(variant)!)
        for (const { ballot, frame } of frames) moves.push({ ballot, frame, variant });
    });
    return variants;
  }

  /** The type whose edits set a variant apart, or `raw` if they only respell casts. */
  private typeBehind(variant: Variant, members: readonly Invocation[]): string {
    const own = [...variant.votes.values()].map((vote) => vote?.patch);
    if (own.every((patch) => !patch || (patch.text && patch.purposes[0]?.kind === 'cast')) && own.some(Boolean))
      return 'raw';
    const { ballot, frame } = members[0]!.frames[0]!;
    const inside = [...ballot.editor.patches].filter(([{ first, last }]) => frame.first <= first && last <= frame.last);
    const patches = [...own, ...inside.flatMap(([, all]) => [...all.values()])];
    return patches.find((patch) => patch?.purposes.length)?.purposes[0]!.type ?? 'strong';
  }

  private redirect({ ballot, frame, variant: { name, quoted, usedIn } }: Move): TokenEdit {
    usedIn.add(this.decisions.survey.sources.file(outermostOf(frame)!.siteFirst));
    const strings = [...quoted].sort().map((parameter) => {
      const { first, last, words, forwards } = this.argumentOf(frame, parameter);
      return `${forwards >= 0 ? quotedName(words[0]!) : stringLiteral(first, last, this.decisions.survey.sources)}, `;
    });
    const patch = ballot.editor.patch(frame.parent, frame.siteFirst);
    patch.redirect = { name, arguments: strings.join('') };
    return patch;
  }
}

export function copyMacros(
  ballots: readonly Ballot[],
  votes: Tally,
  decisions: Decisions,
  freshName: (wanted: string) => string,
): Copies {
  return new Copier(ballots, decisions, freshName).run(votes);
}
