/**
 * A macro whose uses mostly pass the type keeps it, and the minority converts:
 *
 *     #define PORT(p) ((p) & 255)        #define PORT(p) (value_T(p) & 255)
 *     PORT(a) + PORT(b) + PORT(n)        PORT(a) + PORT(b) + PORT(T_(n))
 *
 * A plain argument that cannot be wrapped, or whose type was never worked out, goes to a twin instead: `PORT_raw(n)`.
 */
import type { Expression, Site } from '../../c/syntax/syntax.js';
import type { Typedef } from '../../c/types/types.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import { isMigrated, strongOf } from '../../decide/strong.js';
import type { ArgumentFrame, SourceToken } from '../../c/lex/provenance.js';
import { expanding } from '../rules/concessions.js';
import type { Decisions } from '../decisions.js';
import type { Disputes } from '../votes/disputes.js';
import type { Copies, Variant } from './macro-copies.js';
import type { Ballot } from '../votes/votes.js';

/** How many uses must pass the type for each that does not: to wrap the others, and to give them a twin. */
const FOR_WRAPPING = 2;
const FOR_A_TWIN = 4;

/** The macro arguments that are exactly this expression, from the innermost text. */
export function argumentsOf(node: Expression, { excerpt }: Site): ArgumentFrame[] {
  const frames = [];
  let frame = excerpt.frames[node.first - excerpt.offset]!;
  for (; frame.kind !== 'file' && frame.first === node.first && frame.last <= node.last; frame = frame.parent)
    if (frame.kind === 'argument' && frame.last === node.last) frames.push(frame);
  return frames;
}

export const parameterOf = ({ expansion, parameter }: ArgumentFrame): string => `${expansion.macro.name} ${parameter}`;

interface Passed {
  readonly parameter: string;
  readonly type: Typedef;
  /** The invocations that pass it. */
  readonly uses: Set<SourceToken>;
}

export class Accessors {
  /** By macro and parameter, as in `PORT 0`: the type that its plain arguments are wrapped in. */
  readonly wrapped = new Map<string, Typedef>();
  /** The macros whose plain uses go to a twin. */
  readonly twinned = new Set<string>();
  /** By macro: undefined if the types come in at several parameters. */
  private readonly passed = new Map<string, Passed | undefined>();

  constructor(private readonly decisions: Decisions) {
    for (const site of decisions.survey.sites) {
      forEachExpression(site, (node) => {
        const type = strongOf(node.type);
        if (type) for (const frame of argumentsOf(node, site)) this.count(frame, type);
      });
    }
    for (const name of this.passed.keys()) if (decisions.servesUnseenCode({ name })) this.addTwin(name);
  }

  /** A concession, which comes before a macro is made to work on raw values. */
  keep(disputes: Disputes, ballots: readonly Ballot[]): Set<Ballot> {
    const disputed = [...disputes.values()].flatMap(({ host, cause }) =>
      host.kind === 'body' && cause === 'invocations' ? host.macro.name : [],
    );
    const open = [...new Set(disputed)].filter((name) => !this.decisions.generic.has(name));
    return expanding(new Set(open.filter((name) => this.addWrapping(name) || this.addTwin(name))), ballots);
  }

  private count(frame: ArgumentFrame, type: Typedef): void {
    const { macro, siteFirst } = frame.expansion;
    if (!this.passed.has(macro.name))
      this.passed.set(macro.name, { parameter: parameterOf(frame), type, uses: new Set() });
    const passed = this.passed.get(macro.name);
    if (passed?.parameter === parameterOf(frame) && passed.type.name === type.name && !isMigrated(type))
      passed.uses.add(siteFirst);
    else this.passed.set(macro.name, undefined);
  }

  private ifMostly(name: string, ratio: number): Passed | undefined {
    const passed = this.passed.get(name);
    const others = passed ? this.decisions.twins.usesOf(name).length - passed.uses.size : 0;
    return others > 0 && passed!.uses.size >= ratio * others ? passed : undefined;
  }

  private addWrapping(name: string): boolean {
    const passed = this.ifMostly(name, FOR_WRAPPING);
    if (!passed || this.wrapped.has(passed.parameter)) return false;
    this.wrapped.set(passed.parameter, passed.type);
    return true;
  }

  private addTwin(name: string): boolean {
    if (this.twinned.has(name) || !this.ifMostly(name, FOR_A_TWIN) || !this.decisions.twins.mayHaveTwin(name))
      return false;
    this.twinned.add(name);
    return true;
  }
}

/** Gives each accessor's name to its copy for the type, and a twin's name to what the plain uses need. */
export function nameAccessors(copies: Copies, decisions: Decisions, freshName: (wanted: string) => string): Copies {
  const variants = new Map(copies.variants);
  for (const name of decisions.accessors.twinned) {
    const [plain, typed, ...others] = variants.get(name) ?? [];
    if (!plain || !typed || others.length > 0 || typed.quoted.size > 0) continue;
    const twin = freshName(`${name}_raw`);
    const unedited = [...typed.votes.keys()].map((token) => [token, undefined] as const);
    const usedIn = new Set(decisions.survey.sources.definitionsOf(name).map(({ file }) => file));
    variants.set(name, [
      { ...typed, name, votes: new Map([...plain.votes, ...typed.votes]) },
      { ...plain, name: twin, usedIn, votes: new Map([...unedited, ...plain.votes]) },
    ] satisfies Variant[]);
    decisions.twins.typed.set(name, { twin, absorb: ({ redirect }) => redirect && { redirect: undefined } });
  }
  return { ...copies, variants };
}
