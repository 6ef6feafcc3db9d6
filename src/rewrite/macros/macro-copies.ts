/**
 * Where the invocations of a macro cannot share one body, some get a copy that is named for the type:
 *
 *     #define SHOW(x) print(#x, x)      #define SHOW_T(x_text, x) print(x_text, x)
 *     SHOW(t);                          SHOW_T("t", value_T(t));
 *
 * Renaming an invocation is an edit too, so a macro that invokes a copied one may need copying in its turn.
 */
import type { Purpose } from '../../../codemods/support/model.js';
import { cached, groupBy } from '../../base/collections.js';
import { type BodyFrame, type Frame, hostOf, type Macro, type SourceToken } from '../../c/lex/provenance.js';
import { splitAtCommas } from '../../c/outline/calls.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
import type { SourceFile } from '../../project/model.js';
import { isTypedEnumerator } from '../../read/migrated/typed-names.js';
import { WeakCode } from '../../read/migrated/weak-code.js';
import type { Quotation } from '../../read/model.js';
import type { Decisions } from '../decisions.js';
import { disputedIn } from '../votes/disputes.js';
import type { TokenEdit } from '../votes/edits.js';
import { invocationOf, outermostOf } from '../votes/ranges.js';
import { Tally } from '../votes/tally.js';
import { type Ballot, expansionsAt, isDisputed, mustStay, signatureOf, type Vote } from '../votes/votes.js';
import { existingCopy, quotedName } from './existing-copies.js';
import { firstEdited, stringLiteral } from './quotations.js';

/** Far more than real code nests macros. */
const MAX_ROUNDS = 64;
/** The macros that have no `#define`. */
const COMPUTED = /^__(LINE|FILE|FILE_NAME|COUNTER|DATE|TIME|VA_OPT)__$/;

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

/** A parameter of one expansion. */
interface Passing {
  readonly frame: BodyFrame;
  readonly parameter: number;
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

export { quotedName };

const stringsOf = ({ parameters = [] }: Macro, { quoted }: Variant): Map<string, string> =>
  new Map([...quoted].sort().map((i) => [parameters[i] ?? 'unused', quotedName(parameters[i] ?? 'unused')]));

const blankVariant = (name: string, quoted = new Set<number>()): Variant => ({
  name,
  quoted,
  votes: new Map(),
  usedIn: new Set(),
});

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
  private redirected: TokenEdit[] = [];

  constructor(
    private readonly ballots: readonly Ballot[],
    private readonly decisions: Decisions,
  ) {}

  run(votes: Tally): Copies {
    // Each round carries the copying one macro further out, so the depth of nesting bounds the rounds.
    for (let round = 0, previous = ''; ; round++) {
      // Renaming an invocation changes the text of any argument that it stands in.
      const misquoted = this.findQuoted(votes);
      const irreconcilable: SourceToken[] = [];
      const variants = new Map<string, Variant[]>();
      const invocations = this.invocations(votes, irreconcilable);
      const moves: Move[] = [];
      for (const [name, all] of invocations) variants.set(name, this.divide(name, [...all.values()], votes, moves));
      for (const edit of this.redirected) edit.redirect = undefined;
      this.redirected = moves.map((move) => this.redirect(move));
      const outcome = this.redirected.map((edit) => edit.signature).join();
      if (outcome === previous || round === MAX_ROUNDS) return { variants, votes, irreconcilable, misquoted };
      previous = outcome;
      votes = new Tally(this.ballots, this.decisions.survey.sources.count);
    }
  }

  /**
   * Where an edit would change what `#` makes of an argument, arranges for the old text to be passed as a string. Gives
   * the quotations for which that cannot be done.
   */
  private findQuoted(votes: Tally): Copies['misquoted'] {
    let frames: Map<number, BodyFrame> | undefined;
    return this.decisions.quotations.exact.flatMap((quotation) => {
      const token = firstEdited(quotation, votes) ?? this.enumeratorShownBy(quotation);
      if (token === undefined) return [];
      frames ??= new Map(
        this.ballots.flatMap(({ expansions }) => expansions.map((frame) => [frame.instance, frame] as const)),
      );
      const frame = quotation.operator === '#' ? frames.get(quotation.instance) : undefined;
      const route = frame && this.routeOf(frame, quotation.parameter, true);
      for (const { frame, parameter } of route ?? []) {
        const blank = () => ({ macro: frame.macro.name, parameters: new Set<number>() });
        cached(this.quoted, invocationOf(frame), blank).parameters.add(parameter);
      }
      return route ? [] : { token, quotation };
    });
  }

  private isEnumerator(word: string): boolean {
    const { functions, sources } = this.decisions.survey;
    return isTypedEnumerator(word, functions, sources);
  }

  /** In weak code a string that is made of an expanded argument would show `T_(OK)`, where it showed `OK`. */
  private enumeratorShownBy({ text, operator }: Quotation): SourceToken | undefined {
    const { survey, migrated } = this.decisions;
    if (migrated.size === 0 || operator !== '#') return undefined;
    const passedOn = text.slice(1).filter(({ first }) => WeakCode.of(survey).holds(first));
    const tokens = passedOn.flatMap(({ first, last }) => (first < last ? tokensFrom(first, last + 1) : []));
    return tokens.find((token) => this.isEnumerator(survey.sources.text(token)));
  }

  /** The argument as written, and the parameters of the enclosing macro. */
  private argumentOf(frame: BodyFrame, parameter: number) {
    const { sources } = this.decisions.survey;
    const pieces = splitAtCommas(frame.siteFirst + 2, frame.siteLast, sources);
    const rest = frame.macro.variadic && parameter === frame.macro.parameters!.length - 1;
    const first = pieces[parameter]?.first ?? frame.siteLast;
    const last = (rest ? pieces.at(-1) : pieces[parameter])?.last ?? first - 1;
    const host = hostOf(frame.parent);
    const outer = host.kind === 'body' ? (host.macro.parameters ?? []) : [];
    return { first, last, host, outer, words: textsOf(sources, first, last + 1) };
  }

  /**
   * The parameters through which the old text must be passed as a string, or undefined if it cannot be. `direct` is
   * false for an outer macro that only passes the argument on.
   */
  private routeOf(frame: BodyFrame, parameter: number, direct: boolean): Passing[] | undefined {
    const { sources } = this.decisions.survey;
    if (frame.name?.token !== frame.siteFirst || !this.decisions.isOurs(frame.macro)) return undefined;
    const { first, last, host, outer, words } = this.argumentOf(frame, parameter);
    // An argument that is passed on is expanded before it is stringified.
    const isMacro = (word: string): boolean =>
      (sources.definitionsOf(word).length > 0 && !this.isEnumerator(word)) || COMPUTED.test(word);
    if (!direct && words.some((word) => !outer.includes(word) && isMacro(word))) return undefined;
    // An empty argument takes a space with it, and `__VA_ARGS__` may fill more parameters than this one.
    const isRest = (word: string): boolean => host.kind === 'body' && host.macro.variadic && word === outer.at(-1);
    const takesRest = frame.macro.variadic && parameter === frame.macro.parameters!.length - 1;
    if (first > last || words.some((word) => word === '#' || word === '##')) return undefined;
    if (words.some(isRest) && (words.length > 1 || (!takesRest && parameter < frame.macro.parameters!.length - 1)))
      return undefined;
    const routes = outer.flatMap((name, i) =>
      words.includes(name) ? [this.routeOf(host as BodyFrame, i, false)] : [],
    );
    return routes.every((route) => route !== undefined) ? [...routes.flat(), { frame, parameter }] : undefined;
  }

  /** By name and place, the invocations of each macro that is in dispute or must be passed a string. */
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
        const quoted = this.quoted.get(identity)?.parameters;
        const invocation = cached(all, identity, () => ({ ...blankVariant('', quoted), frames: [] }));
        invocation.frames.push({ ballot, frame });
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

  /** Sorts a macro's invocations into variants, and adds to `moves` the expansions that must use a copy. */
  private divide(name: string, invocations: readonly Invocation[], votes: Tally, moves: Move[]): Variant[] {
    const original = blankVariant(name);
    for (const { votes } of invocations)
      for (const [token, vote] of votes)
        if (mustStay(token, vote!.frame, this.decisions)) original.votes.set(token, undefined);
    const variants = [original];
    const members = new Map<Variant, Invocation[]>();
    // The name stays with the body that needs no edit, or else with the one that most invocations use.
    const alike = groupBy(invocations, editsOf);
    const claims = new Map<Invocation, number>();
    for (const [edits, group] of alike)
      for (const each of group) claims.set(each, (edits ? group : invocations).length);
    for (const invocation of invocations.toSorted((a, b) => claims.get(b)! - claims.get(a)!)) {
      let variant = variants.find((candidate) => agree(candidate, invocation));
      if (!variant) variants.push((variant = blankVariant('', invocation.quoted)));
      for (const [token, vote] of invocation.votes) variant.votes.set(token, vote);
      cached(members, variant, () => []).push(invocation);
    }
    const copies = variants.slice(1).filter((variant, i) => {
      const uses = members.get(variant)!.flatMap(({ frames }) => frames);
      const expanded = new Set(uses.map(({ frame }) => frame.macro));
      const strings = (macro: Macro) => stringsOf(macro, variant);
      const existing = existingCopy(name, { votes: variant.votes, strings, expanded }, votes, this.decisions);
      const wanted = `${name}_${this.typeBehind(variant, members.get(variant)!)}`;
      variant.name = existing ?? cached(this.names, `${wanted} ${i}`, () => this.decisions.names.freshName(wanted));
      for (const { ballot, frame } of uses) moves.push({ ballot, frame, variant });
      return existing === undefined;
    });
    return [original, ...copies];
  }

  /** The type whose edits set a variant apart, or `raw` if they only respell casts. */
  private typeBehind(variant: Variant, members: readonly Invocation[]): string {
    const own = [...variant.votes.values()].map((vote) => vote?.edit);
    if (
      own.every((edit) => !edit || (edit.text !== undefined && edit.purposes[0]?.kind === 'cast')) &&
      own.some(Boolean)
    )
      return 'raw';
    const { ballot, frame } = members[0]!.frames[0]!;
    const inside = [...ballot.edits.byFrame].filter(([{ first, last }]) => frame.first <= first && last <= frame.last);
    const edits = [...own, ...inside.flatMap(([, all]) => [...all.values()])];
    return edits.find((edit) => edit?.purposes.length)?.purposes[0]!.type ?? 'strong';
  }

  private redirect({ ballot, frame, variant: { name, quoted, usedIn } }: Move): TokenEdit {
    usedIn.add(this.decisions.survey.sources.file(outermostOf(frame)!.siteFirst));
    const strings = [...quoted].sort().map((parameter) => {
      const argument = this.argumentOf(frame, parameter);
      const passedOn = (word: string) => (argument.outer.includes(word) ? quotedName(word) : undefined);
      return `${stringLiteral(argument, this.decisions.survey.sources, passedOn)}, `;
    });
    const edit = ballot.edits.open(frame.parent, frame.siteFirst);
    edit.redirect = { name, arguments: strings.join('') };
    return edit;
  }
}

/** Also renames the invocations that get a copy, in the edits of their ballots. */
export function copyMacros(ballots: readonly Ballot[], votes: Tally, decisions: Decisions): Copies {
  return new Copier(ballots, decisions).run(votes);
}

/** What no copy settles: an invocation that needs two bodies, or needs different copies in two configurations. */
export function stillDisputed({ votes, irreconcilable }: Copies, decisions: Decisions): Set<SourceToken> {
  const inFiles = disputedIn(votes, decisions).filter(([, cast]) => hostOf(cast[0]!.frame).kind === 'file');
  return new Set([...inFiles.map(([token]) => token), ...irreconcilable]);
}

/** Why the macros that are invoked at a token get edits in their bodies. */
export function purposesInBody(vote: Vote): Purpose[] {
  const [invoked] = expansionsAt(vote);
  const isInside = ({ first, last }: Frame): boolean => first >= invoked!.first && last <= invoked!.last;
  const frames = invoked
    ? [...vote.ballot.edits.byFrame.keys()].filter((frame) => isInside(frame) && hostOf(frame) !== hostOf(vote.frame))
    : [];
  return frames.flatMap((frame) => vote.ballot.edits.in(frame)).flatMap(({ purposes }) => purposes);
}
