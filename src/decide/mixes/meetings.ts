/** Records where values of two domains meet in one site. `judge.ts` tells which of those meetings are mixes. */
import type { Assignment, Binary, Expression, Site } from '../../c/syntax/syntax.js';
import { withoutGroups } from '../../c/syntax/walk.js';
import { bare, type Typedef } from '../../c/types/types.js';
import type { Application } from '../roles/model.js';
import { isEnum, type Policy, related } from './domains.js';
import type { Domain, Meeting, Use } from './model.js';
import { constantIn, isPointer } from './spelling.js';

/** Undefined for a plain number. */
export type Found = Domain | undefined;

export class Meetings {
  readonly meetings: Meeting[] = [];
  readonly uses: Use[] = [];
  readonly applications: Application[] = [];
  /** The domain of each arm of a `?:`, which is checked where the value goes, and of each `switch`'s operand. */
  protected readonly known = new Map<Expression, Found>();
  /** The domains that the site's function takes and returns. */
  protected readonly taken: Typedef[] = [];
  protected returned: Typedef | undefined;

  constructor(
    protected readonly policy: Policy,
    protected readonly site: Site,
  ) {}

  /** A value of the domain `from` is stored, passed or returned as a `to`. */
  protected flow(value: Expression, from: Found, to: Found, isResult: boolean): void {
    if (!to) return;
    if (from) {
      // In `F to_f(C c) { return c * 9 / 5 + 32; }` the two meet on purpose.
      const converts =
        isResult &&
        to.typedef.name === this.returned?.name &&
        from.through !== 'enumerator' &&
        this.taken.some((each) => related(each, from.typedef, this.policy));
      if (!converts && from.typedef.name !== to.typedef.name) this.meetings.push({ node: value, from, to });
      return;
    }
    const choice = withoutGroups(value);
    if (choice.kind !== 'conditional') return this.useConstant(value, to);
    for (const arm of [choice.then, choice.otherwise]) if (arm) this.flow(arm, this.known.get(arm), to, isResult);
  }

  private useConstant(node: Expression, { typedef, through }: Domain): void {
    const constant = through === 'local' ? undefined : constantIn(node, this.site);
    if (!constant) return;
    const { enumeration, name, key } = constant;
    if (enumeration?.tag !== undefined && isEnum(typedef) && !enumeration.typedef) {
      const type = bare(typedef.type);
      // An enum with no typedef may name the values of an integer typedef, but not those of another enum.
      if (type.kind === 'integer' && type.enumeration?.tag !== enumeration.tag) {
        const own = { ...typedef, name: `enum ${enumeration.tag}`, type, tracked: false, member: undefined };
        this.meetings.push({ node, from: { typedef: own, through: 'enumerator' }, to: { typedef } });
      }
    } else this.uses.push({ site: this.site, kind: 'constant', name, key, node, typedef });
  }

  protected apply(node: Expression, operator: string, side: Application['side'], own: Found, other?: Found): void {
    if (!own || own.through) return;
    this.applications.push({ site: this.site, node, typedef: own.typedef, operator, side, other: other?.typedef.name });
  }

  protected applyBetween(node: Binary | Assignment, operator: string, a: Found, b: Found): void {
    if (node.value !== undefined || operator === ',' || operator === '&&' || operator === '||') return;
    this.apply(node, operator, 'left', a, b);
    // In `p + t` and `n << t` the `t` is only read as a number, which every role allows.
    if (!isPointer(node.left) && operator !== '<<' && operator !== '>>') this.apply(node, operator, 'right', b, a);
  }

  protected differenceOf(point: Found): Found {
    const typedef = point && this.policy.differenceOf?.(point.typedef);
    return typedef && { typedef };
  }

  /** The domain of a sum or difference in which one operand has the role `point`. */
  private move({ operator, left, right }: Binary, a: Found, b: Found): Found {
    const [stepA, stepB] = [this.differenceOf(a), this.differenceOf(b)];
    if (a?.typedef.name === b?.typedef.name) return operator === '-' ? stepA : a;
    if (stepA && b) this.flow(right, b, stepA, false);
    else if (stepB && a) this.flow(left, a, stepB, false);
    // In `now - n` the plain `n` may be a duration or another instant, so the result has no known domain.
    return operator === '-' && !(stepA && (b || right.value !== undefined)) ? undefined : stepA ? a : b;
  }

  /** The domain of a product or of a `?:`. None if the two are unrelated; else a declared one before an inferred one. */
  protected shared(a: Found, b: Found): Found {
    if (!a || !b) return a ?? b;
    return !related(a.typedef, b.typedef, this.policy) ? undefined : a.through ? b : a;
  }

  /** Records what an operator does with operands of these domains, and gives the domain of its result. */
  protected combine(node: Binary, a: Found, b: Found): Found {
    const { operator, left, right } = node;
    this.applyBetween(node, operator, a, b);
    // In arithmetic an enumerator is often a count or a bit number, as in `COUNT * 2`, so its enum says nothing.
    const [x, y] = [a, b].map((each) => (each?.through === 'enumerator' ? undefined : each));
    switch (operator) {
      case ',':
        return b;
      case '&&':
      case '||':
        return undefined;
      case '<<':
      case '>>':
      case '%':
        return x;
      case '*':
        return this.shared(x, y);
      case '/':
        return y ? undefined : x;
      case '+':
      case '-':
        if (isPointer(left) !== isPointer(right)) return isPointer(left) ? a : b;
        if (isPointer(left)) return undefined;
        if (this.differenceOf(a) ?? this.differenceOf(b)) return this.move(node, a, b);
        // `e - FIRST` is an offset, and `FIRST + e` maps one range onto another.
        return x !== a || y !== b ? undefined : this.meet(left, a, right, b);
      case '&':
      case '|':
      case '^':
        // A plain variable that takes in the bits of other things is a hash, or a packed word.
        return a?.through === 'local' || b?.through === 'local' ? undefined : this.meet(left, a, right, b);
      default:
        if (a && !b) this.useConstant(right, a);
        if (b && !a) this.useConstant(left, b);
        this.meet(left, a, right, b);
        return undefined;
    }
  }

  /** Gives the domain that two operands are brought to: a declared one before any other, then a tracked one. */
  private meet(left: Expression, a: Found, right: Expression, b: Found): Found {
    if (!a || !b) return a ?? b;
    const yields = !a.through !== !b.through ? !b.through : b.typedef.tracked && !a.typedef.tracked;
    const [node, from, to] = yields ? [left, a, b] : [right, b, a];
    if (from.typedef.name !== to.typedef.name) this.meetings.push({ node, from, to });
    return to;
  }
}
