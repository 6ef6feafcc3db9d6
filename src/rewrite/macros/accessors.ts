/**
 * An *accessor* is a macro whose uses mostly pass the type. Its body takes the type, and the other uses convert:
 *
 *     #define PORT(p) ((p) & 255)        #define PORT(p) (value_T(p) & 255)
 *     PORT(a) + PORT(b) + PORT(n)        PORT(a) + PORT(b) + PORT(T_(n))
 *
 * A plain argument that cannot be wrapped, or whose type was never worked out, goes to a twin instead: `PORT_raw(n)`.
 */
import { cached } from '../../base/collections.js';
import type { ArgumentFrame, SourceToken } from '../../c/lex/provenance.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import type { Typedef } from '../../c/types/types.js';
import { argumentsGiving } from '../../decide/frames.js';
import { isMigrated } from '../../decide/strong.js';
import { LaterParts } from '../../read/leftovers/later-parts.js';
import type { Decisions } from '../decisions.js';
import type { Disputes } from '../votes/disputes.js';
import { parameterOf } from '../votes/ranges.js';
import { wantsEdit } from '../votes/votes.js';
import type { Copies, Variant } from './macro-copies.js';

/** For each plain use, how many must pass the type before the plain ones are wrapped, or are given a twin. */
const FOR_WRAPPING = 2;
const FOR_A_TWIN = 4;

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
  /** Where each macro is passed a strong type. Undefined if that is at several parameters, or is several types. */
  private readonly passed = new Map<string, Passed | undefined>();

  constructor(private readonly decisions: Decisions) {
    for (const site of decisions.survey.sites) {
      forEachExpression(site, (node) => {
        const type = decisions.declarations.strongOf(node.type);
        if (type) for (const frame of argumentsGiving(node, site)) this.count(frame, type);
      });
    }
    for (const name of this.passed.keys()) if (decisions.survey.hasUnseenUse(name)) this.addTwin(name);
  }

  /** Makes accessors of the disputed macros that qualify, and gives their names. */
  adopt(disputes: Disputes): Set<string> {
    const disputed = [...disputes.values()].flatMap(({ host, cause }) =>
      host.kind === 'body' && cause === 'invocations' ? host.macro.name : [],
    );
    const open = [...new Set(disputed)].filter((name) => !this.decisions.generic.has(name));
    return new Set(open.filter((name) => this.addWrapping(name) || this.addTwin(name)));
  }

  private count(frame: ArgumentFrame, type: Typedef): void {
    const { macro, siteFirst } = frame.expansion;
    const passed = cached(this.passed, macro.name, () => ({
      parameter: parameterOf(frame),
      type,
      uses: new Set<SourceToken>(),
    }));
    const isOpen = !isMigrated(type) || LaterParts.of(this.decisions.survey).holdsAll(macro.name, type.name);
    if (passed?.parameter === parameterOf(frame) && passed.type.name === type.name && isOpen)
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

/** Copying leaves `PORT` plain, and makes `PORT_T` for the type. This renames them to `PORT_raw` and `PORT`. */
export function nameAccessors(copies: Copies, decisions: Decisions): Copies {
  const variants = new Map(copies.variants);
  for (const name of decisions.accessors.twinned) {
    const [plain, typed, ...others] = variants.get(name) ?? [];
    if (!plain || !typed || others.length > 0 || typed.quoted.size > 0) continue;
    // If both bodies have edits, the one that most invocations use has kept the name already.
    if ([...plain.votes.values()].some((vote) => vote && wantsEdit(vote)) && !decisions.survey.hasUnseenUse(name))
      continue;
    const twin = decisions.names.freshName(`${name}_raw`);
    const unedited = [...typed.votes.keys()].map((token) => [token, undefined] as const);
    const usedIn = new Set(decisions.survey.sources.definitionsOf(name).map(({ file }) => file));
    variants.set(name, [
      { ...typed, name, votes: new Map([...plain.votes, ...typed.votes]) },
      { ...plain, name: twin, usedIn, votes: new Map([...unedited, ...plain.votes]) },
    ] satisfies Variant[]);
    decisions.twins.typed.set(name, { twin, absorb: (edit) => edit?.redirect && { redirect: undefined } });
  }
  return { ...copies, variants };
}
