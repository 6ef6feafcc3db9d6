/**
 * Finds the names that may get the type in their definitions, from how the sites use them:
 *
 *     #define NONE 255                          a constant
 *     #define RGB(r, g) ((r) << 8 | (g))        a *maker*: it makes a value out of plain numbers
 *     enum { OK, BAD };                         enumerators
 */
import { convertsExactly } from '../../../codemods/support/exactness.js';
import { groupBy } from '../../base/collections.js';
import type { BodyFrame, Macro, SourceToken } from '../../c/lex/provenance.js';
import type { Expression, Name, Site } from '../../c/syntax/syntax.js';
import { childrenOf, forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import { bare, type Enumeration } from '../../c/types/types.js';
import { argumentsGiving, framesGiving } from '../../decide/frames.js';
import { isMigrated, type StrongTypes } from '../../decide/strong.js';
import type { LaterParts } from '../../read/leftovers/later-parts.js';

export interface MacroCandidate {
  readonly macro: Macro;
  /** The type that a cast in its body gives it. */
  cast: string | undefined;
  /** Whether that cast is of a literal which it leaves as it is, as in `(T)250`. */
  castsLiteral: boolean;
  /** Whether it has an infix operator outside parentheses, as `60 * 60` does. */
  readonly isOpen: boolean;
  /** Whether some expansion is a constant expression. */
  isFolded: boolean;
  /** Whether some expansion holds a value of a strong type, other than through a cast. */
  handlesType: boolean;
}

export interface EnumCandidate extends Required<Pick<Enumeration, 'braces' | 'spelled'>> {
  /** The tracked typedef that names the enum itself. */
  readonly own: string | undefined;
}

function isConstant(node: Expression, types: StrongTypes): boolean {
  const inner = withoutGroups(node);
  if (inner.value !== undefined) return true;
  return inner.kind === 'cast' && types.strongOf(inner.type) !== undefined && isConstant(inner.operand, types);
}

/** Whether it consists of literals and operators that the frame's own text spells, as `-5` and `(60 * 60)` do. */
function isLiteral(node: Expression, frame: BodyFrame, site: Site): boolean {
  if (site.excerpt.frames[node.first - site.excerpt.offset] !== frame) return false;
  return /^(literal|group|unary|binary)$/.test(node.kind) && childrenOf(node).every((it) => isLiteral(it, frame, site));
}

/** False for a macro that only picks one of its arguments, as `MIN` does, and so serves any type. */
function makesValue(inner: Expression, site: Site): boolean {
  if (inner.kind === 'statements' || inner.kind === 'selection' || argumentsGiving(inner, site).length > 0)
    return false;
  const arms = inner.kind === 'conditional' ? [inner.then ?? inner.condition, inner.otherwise] : [];
  return arms.every((arm) => makesValue(withoutGroups(arm), site));
}

export class Candidates {
  /** By the token of its `{`. */
  readonly enums = new Map<SourceToken, EnumCandidate>();
  private readonly found = new Map<Macro, MacroCandidate>();
  /** The macros of which some expansion is no constant, or makes no value. */
  private readonly unfit = new Set<string>();
  private readonly handling = new Set<Macro>();

  constructor(
    sites: readonly Site[],
    private readonly types: StrongTypes,
    private readonly later: LaterParts,
  ) {
    for (const site of sites) forEachExpression(site, (node) => this.visit(node, site));
  }

  /** The definitions of each name. Those with a cast come first. */
  get macros(): Map<string, MacroCandidate[]> {
    for (const candidate of this.found.values()) candidate.handlesType = this.handling.has(candidate.macro);
    const fit = [...this.found.values()].filter(
      ({ macro, cast, handlesType }) => !this.unfit.has(macro.name) && (!macro.parameters || cast || !handlesType),
    );
    fit.sort((a, b) => Number(!a.cast) - Number(!b.cast));
    return groupBy(fit, ({ macro }) => macro.name);
  }

  private visit(node: Expression, site: Site): void {
    if (node.kind === 'name') this.addEnum(node);
    let frame = site.excerpt.frames[node.first - site.excerpt.offset]!;
    if (frame.kind === 'file') return;
    const bodies = framesGiving(node, site).filter((it) => it.kind === 'body');
    for (const [i, body] of bodies.entries())
      this.addMacro(body, node, site, !bodies.slice(0, i).some(({ macro }) => !macro.parameters));
    if (node.kind === 'cast' || node.kind === 'group' || !this.types.strongOf(node.type)) return;
    for (; frame.kind !== 'file'; frame = frame.parent) if (frame.kind === 'body') this.handling.add(frame.macro);
  }

  private addEnum({ enumeration }: Name): void {
    const { braces, spelled, typedef } = enumeration ?? {};
    const own = typedef?.tracked ? typedef.name : undefined;
    if (braces && spelled && !this.enums.has(braces.open)) this.enums.set(braces.open, { braces, spelled, own });
  }

  /** `ownsCast` is false if another constant stands between the macro and the expression. */
  private addMacro(frame: BodyFrame, node: Expression, site: Site, ownsCast: boolean): void {
    const { macro } = frame;
    const inner = withoutGroups(node);
    const strong = inner.kind === 'cast' ? this.types.strongOf(inner.type) : undefined;
    const isWritten = site.excerpt.frames[inner.first - site.excerpt.offset] === frame;
    const isFolded = isConstant(node, this.types);
    const fits = macro.parameters ? !macro.variadic && makesValue(inner, site) : isFolded;
    const isSettled = strong && isMigrated(strong) && !this.later.holdsAll(macro.name, strong.name);
    if (!fits || isSettled) return void this.unfit.add(macro.name);
    const castsLiteral =
      isWritten &&
      inner.kind === 'cast' &&
      isLiteral(inner.operand, frame, site) &&
      convertsExactly(inner.operand, bare(inner.type));
    const isOpen = node.kind === 'binary' || node.kind === 'conditional' || node.kind === 'assignment';
    const known = this.found.get(macro) ?? {
      macro,
      isOpen,
      cast: undefined,
      castsLiteral,
      isFolded,
      handlesType: false,
    };
    if (macro.parameters ? isWritten : ownsCast) known.cast ??= strong?.name;
    known.castsLiteral &&= castsLiteral;
    known.isFolded ||= isFolded;
    this.found.set(macro, known);
  }
}
