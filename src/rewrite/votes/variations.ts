/**
 * What an `#if` can change about a piece of text. Each site is one reading, but its text must suit them all, so the
 * editor asks here what the other readings and the other definitions of a macro make of that text.
 */
import { cached } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { splitAtCommas } from '../../c/outline/calls.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import type { Declaration, Expression, Site } from '../../c/syntax/syntax.js';
import { childrenOf, forEachExpression } from '../../c/syntax/walk.js';
import { declarationsOf } from '../../decide/declarations/restrictions.js';
import { isSource } from '../../project/files/languages.js';
import type { Survey } from '../../read/model.js';
import { useAt } from './ranges.js';

/**
 * The text that adds to one side of an operand in some reading, and that another reading may lack. In `n + 2` the `+`
 * joins the end of `n`, and in `-n` the `-` joins its start.
 */
export class Joints {
  /** The tokens that stand next to a directive. */
  readonly inArms = new Set<SourceToken>();
  /** Invocations and parameters: from their end that is nearer to the operand, to the other. */
  readonly macros = new Map<SourceToken, SourceToken>();
}

/** The positions of the tokens that join the end of an operand, and those that join the start of one. */
function jointsIn(node: Expression, visit: (at: number, side: 'start' | 'end') => void): void {
  if (node.kind === 'binary' && node.operator === ',') return;
  for (let at = node.first; node.kind === 'literal' && node.string && at < node.last; at++) {
    visit(at, 'start');
    visit(at + 1, 'end');
  }
  for (const { first, last } of childrenOf(node)) {
    if (first === node.first && last < node.last) visit(last + 1, 'end');
    if (last === node.last && first > node.first) visit(first - 1, 'start');
  }
}

/** A key for a declaration, alike in every configuration whatever its specifiers are. */
const keyOf = ({ excerpt }: Site, { declarators }: Declaration): string => useAt(excerpt, declarators[0]!.first);

export class Variations {
  private readonly lists = new Map<Macro, boolean>();
  private readonly rivals = new Map<Macro, Macro[]>();
  private readonly statics = new Set<string>();
  private knownJoints: Record<'start' | 'end', Joints> | undefined;

  constructor(private readonly survey: Survey) {
    for (const site of survey.sites.filter(({ reading }) => reading.rank > SALVAGED))
      for (const declaration of declarationsOf(site))
        if (declaration.constant && declaration.context === 'block') this.statics.add(keyOf(site, declaration));
  }

  get joints(): Record<'start' | 'end', Joints> {
    return (this.knownJoints ??= this.findJoints());
  }

  /** Whether some reading makes it `static`, as `LOCAL T t = 5;` may be, so that its initialiser must be constant. */
  mayBeStatic(site: Site, declaration: Declaration): boolean {
    return declaration.context === 'block' && this.statics.size > 0 && this.statics.has(keyOf(site, declaration));
  }

  /**
   * Whether another definition may give several values where this one gives one, whether or not any pass has read it:
   *
   *     #define WORD(low, high) (low) | (high) << 32
   *     #define WORD(low, high) (low), (high)
   */
  mayGiveSeveral(macro: Macro): boolean {
    return this.rivalsOf(macro).some((rival) => this.isList(rival)) && !this.isList(macro);
  }

  mayGiveNothing(macro: Macro): boolean {
    return this.rivalsOf(macro).some(({ bodyStart, bodyEnd }) => bodyStart === bodyEnd);
  }

  /** The definitions that a build can have in place of this one: those in other arms, and in other headers. */
  rivalsOf(macro: Macro): Macro[] {
    const { sources } = this.survey;
    const isRival = ({ file, nameToken }: Macro): boolean =>
      file === macro.file
        ? sources.armAt(nameToken) !== sources.armAt(macro.nameToken)
        : file.owned && !(isSource(file.path) && isSource(macro.file.path));
    return cached(this.rivals, macro, () => sources.definitionsOf(macro.name).filter(isRival));
  }

  /** Whether a comma may come of the body outside all parentheses. Tokens are read since no pass need expand it. */
  private isList(macro: Macro): boolean {
    if (this.lists.has(macro)) return this.lists.get(macro)!;
    const { sources } = this.survey;
    const { bodyStart, bodyEnd, parameters, variadic } = macro;
    let isList = splitAtCommas(bodyStart, bodyEnd - 1, sources).length > 1;
    // Set first, to end the recursion for a macro that leads back to itself.
    this.lists.set(macro, isList);
    for (let token = bodyStart; token < bodyEnd && !isList; token++) {
      const text = sources.text(token);
      if (text === '(') token = splitAtCommas(token + 1, bodyEnd - 1, sources).at(-1)!.last + 1;
      else if (parameters?.includes(text)) isList = variadic && text === parameters.at(-1);
      else isList = sources.definitionsOf(text).some((inner) => this.isList(inner));
    }
    this.lists.set(macro, isList);
    return isList;
  }

  private findJoints(): Record<'start' | 'end', Joints> {
    const { sites, sources } = this.survey;
    const joints = { start: new Joints(), end: new Joints() };
    for (const site of sites) {
      const { frames, offset, sources: tokens } = site.excerpt;
      const add = (at: number, side: 'start' | 'end'): void => {
        let [frame, near] = [frames[at - offset]!, tokens[at - offset]!];
        for (; frame.kind !== 'file' && (side === 'end' ? frame.first : frame.last) === at; frame = frame.parent) {
          near = side === 'end' ? frame.siteFirst : frame.siteLast;
          joints[side].macros.set(near, side === 'end' ? frame.siteLast : frame.siteFirst);
        }
        if (frame.kind === 'file' && sources.inDirective(side === 'end' ? near - 1 : near + 1))
          joints[side].inArms.add(near);
      };
      forEachExpression(site, (node) => jointsIn(node, add));
    }
    return joints;
  }
}
