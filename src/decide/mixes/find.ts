/** Finds where values meet in one site. Whether a meeting is a mix depends on the whole project: see `judge.ts`. */
import type { Sources } from '../../c/lex/provenance.js';
import type {
  Assignment,
  Binary,
  Call,
  Expression,
  Initialiser,
  Item,
  Site,
  Subscript,
} from '../../c/syntax/syntax.js';
import { childrenOf, withoutGroups } from '../../c/syntax/walk.js';
import { migratedTypedef } from '../../c/types/derive.js';
import { bare, type CType, type Enumeration, type Typedef } from '../../c/types/types.js';
import type { Application } from '../roles/model.js';
import { typeOf } from '../strong.js';
import { isEnum, type Policy, related } from './domains.js';
import type { Domain, Meeting, Use } from './model.js';
import {
  constantIn,
  conversionIn,
  convertsByMacro,
  isConstantChain,
  isContainerSize,
  isPointer,
  isScaled,
  isSetOnlyAt,
  nameOf,
} from './spelling.js';

type Found = Domain | undefined;

export class MeetingFinder {
  readonly meetings: Meeting[] = [];
  readonly uses: Use[] = [];
  readonly applications: Application[] = [];
  /** The typedefs in which a container is seen to count. */
  readonly sizes = new Set<string>();
  /** What each plain local variable is given, by the position of its name. Constants are left out. */
  private readonly stored = new Map<string, Map<number, Found>>();
  /** The domain of each conditional's arms, which are checked where the value goes, and of each switch. */
  private readonly known = new Map<Expression, Found>();
  /** The domains that the site's function takes and returns. */
  private readonly taken: Typedef[] = [];
  private returned: Typedef | undefined;

  private constructor(
    private readonly policy: Policy,
    private readonly site: Site,
    private readonly sources: Sources,
    /** The plain local variables that only ever hold one domain. */
    private readonly carriers: ReadonlyMap<string, Domain>,
  ) {
    for (const item of site.items) this.visitItem(item);
  }

  /** Each round follows a value through one more local variable. */
  static of(policy: Policy, site: Site, sources: Sources): MeetingFinder {
    const carriers = new Map<string, Domain>();
    for (;;) {
      const finder = new MeetingFinder(policy, site, sources, carriers);
      const before = carriers.size;
      for (const [name, values] of finder.stored) {
        const [first] = values.values();
        if (!first || [...values.values()].some((each) => each?.typedef.name !== first.typedef.name)) continue;
        if (!carriers.has(name) && isSetOnlyAt(name, [...values.keys()], site, sources))
          carriers.set(name, { typedef: first.typedef, through: 'local' });
      }
      if (carriers.size === before) return finder;
    }
  }

  private domainOf(type: CType): Found {
    const typedef = this.policy.domainOf(type);
    return typedef && { typedef };
  }

  private ofEnum(enumeration: Enumeration | undefined, through: Domain['through']): Found {
    const typedef = enumeration?.typedef && this.policy.domainOf(typeOf(enumeration.typedef));
    return typedef && { typedef, through };
  }

  private visitItem(item: Item): void {
    if (item.kind === 'expression') {
      if (item.role === 'return') this.assign(item.expression, this.domainOf(item.returns), true);
      else if ('caseOf' in item) this.assign(item.expression, this.known.get(item.caseOf));
      else this.known.set(item.expression, this.visit(item.expression));
      return;
    }
    for (const { initialiser, type, name, nameAt } of item.declarators) {
      const isLocal = item.context === 'block' || item.context === 'for';
      if (isLocal && initialiser?.kind === 'value')
        this.store(name!, nameAt!, type, initialiser.expression, item.context === 'block');
      else if (initialiser) this.visitInitialiser(initialiser, initialiser.target, item.context === 'block');
      if (item.context !== 'file' || type.kind !== 'function') continue;
      this.taken.push(...type.parameters.flatMap((each) => this.policy.domainOf(each) ?? []));
      this.returned = this.policy.domainOf(type.returns);
    }
  }

  private visitInitialiser(initialiser: Initialiser, target: CType, isResult = false): void {
    if (initialiser.kind === 'value') return this.assign(initialiser.expression, this.domainOf(target), isResult);
    const { kind } = bare(target);
    const scalar = kind !== 'array' && kind !== 'record';
    for (const element of initialiser.elements) {
      // The braces of a migrated type are an explicit conversion; those around a weak one mean nothing.
      if (scalar && element.kind === 'value' && migratedTypedef(target)) this.visit(element.expression);
      else this.visitInitialiser(element, scalar ? target : element.target);
    }
  }

  /** Gives a local variable a value. */
  private store(name: string, at: number, type: CType, value: Expression, isResult: boolean): void {
    const [from, to] = [this.visit(value), this.domainOf(type)];
    this.flow(value, from, to, isResult);
    const { kind } = bare(type);
    if (to || (kind !== 'integer' && kind !== 'floating') || (!from && value.value !== undefined)) return;
    if (!this.stored.has(name)) this.stored.set(name, new Map());
    // A value that has been scaled is likely in another unit.
    this.stored.get(name)!.set(at, isScaled(value) ? undefined : from);
  }

  /** `isResult` is set for a returned value, and for a local variable's, which may be a step towards it. */
  private assign(value: Expression, to: Found, isResult = false): void {
    this.flow(value, this.visit(value), to, isResult);
  }

  private flow(value: Expression, from: Found, to: Found, isResult: boolean): void {
    if (!to) return;
    if (from) {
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

  /** Records the meetings inside an expression, and gives its domain. */
  private visit(expression: Expression): Found {
    switch (expression.kind) {
      case 'name':
        if (expression.enumeration) return this.ofEnum(expression.enumeration, 'enumerator');
        return (
          this.domainOf(expression.type) ??
          (expression.refers === 'automatic' ? this.carriers.get(expression.name) : undefined)
        );
      case 'group':
      case 'binary': {
        const domain = expression.kind === 'group' ? this.visit(expression.operand) : this.visitBinary(expression);
        return domain && !convertsByMacro(expression, this.site) ? domain : undefined;
      }
      case 'unary': {
        const operand = this.visit(expression.operand);
        const { operator } = expression;
        if ((operator === '-' || operator === '~') && expression.value === undefined)
          this.apply(expression, operator, 'only', operand);
        return operator === '+' || operator === '-' || operator === '~' ? operand : this.domainOf(expression.type);
      }
      case 'increment':
        this.apply(expression, expression.operator, 'only', this.visit(expression.operand));
        return this.domainOf(expression.type);
      case 'assignment':
        return this.visitAssignment(expression);
      case 'conditional': {
        const condition = this.visit(expression.condition);
        const then = expression.then ? this.visit(expression.then) : condition;
        const otherwise = this.visit(expression.otherwise);
        if (expression.then) this.known.set(expression.then, then);
        this.known.set(expression.otherwise, otherwise);
        return then && otherwise && !related(then.typedef, otherwise.typedef, this.policy)
          ? undefined
          : firmer(then, otherwise);
      }
      case 'call':
        return this.visitCall(expression);
      case 'subscript':
        return this.visitSubscript(expression);
      case 'compound-literal':
        this.visitInitialiser(expression.initialiser, expression.typeName.type);
        return this.domainOf(expression.type);
      case 'statements':
        return expression.result && this.visit(expression.result);
      case 'access': {
        this.visit(expression.operand);
        const domain = expression.member === 'wrapped' ? undefined : this.domainOf(expression.type);
        if (domain && isContainerSize(expression, domain.typedef)) this.sizes.add(domain.typedef.name);
        return domain;
      }
      case 'query':
        return undefined;
      default:
        for (const child of childrenOf(expression)) this.visit(child);
        return this.domainOf(expression.type);
    }
  }

  private visitAssignment(node: Assignment): Found {
    const { operator, left, right } = node;
    const to = this.visit(left);
    if (operator !== undefined) {
      const from = this.visit(right);
      this.applyBetween(node, operator, to, from);
      const step = '+-'.includes(operator) ? this.differenceOf(to) : undefined;
      if ('+-&|^'.includes(operator) && !isPointer(left)) this.flow(right, from, step ?? to, false);
      return to;
    }
    if (left.kind === 'name' && left.refers === 'automatic') this.store(left.name, left.first, left.type, right, true);
    else this.assign(right, to);
    return isConstantChain(right) ? undefined : to;
  }

  private visitSubscript({ left, right, type }: Subscript): Found {
    this.visit(left);
    const index = this.visit(right);
    const array = bare(left.type);
    if (index && array.kind === 'array' && !isScaled(right)) {
      // An enum that only names sizes has fewer members than the array.
      const counts = array.counts && array.length! <= array.counts.names.size + 1 ? array.counts : undefined;
      const to = this.ofEnum(counts, 'length');
      const named = to ? undefined : nameOf(left, this.site);
      if (named) this.uses.push({ site: this.site, kind: 'array', ...named, node: right, typedef: index.typedef });
      else this.flow(right, index, to, false);
    }
    return this.domainOf(type);
  }

  private visitCall(call: Call): Found {
    const conversion = conversionIn(call);
    this.visit(call.callee);
    call.arguments.forEach((value, index) => {
      const parameter = conversion === 'wrap' ? undefined : call.signature?.parameters[index];
      this.assign(value, parameter && this.domainOf(parameter));
    });
    return conversion === 'unwrap' ? undefined : this.domainOf(call.type);
  }

  private apply(node: Expression, operator: string, side: Application['side'], own: Found, other?: Found): void {
    if (own && !own.through)
      this.applications.push({
        site: this.site,
        node,
        typedef: own.typedef,
        operator,
        side,
        other: other?.typedef.name,
      });
  }

  private applyBetween(node: Binary | Assignment, operator: string, a: Found, b: Found): void {
    if (node.value !== undefined || operator === ',' || operator === '&&' || operator === '||') return;
    this.apply(node, operator, 'left', a, b);
    // An offset or a shift count is only read.
    if (!isPointer(node.left) && operator !== '<<' && operator !== '>>') this.apply(node, operator, 'right', b, a);
  }

  private differenceOf(point: Found): Found {
    const typedef = point && this.policy.differenceOf?.(point.typedef);
    return typedef && { typedef };
  }

  /** The domain of a sum or difference that has a point in it. */
  private move({ operator, left, right }: Binary, a: Found, b: Found): Found {
    const [stepA, stepB] = [this.differenceOf(a), this.differenceOf(b)];
    if (a?.typedef.name === b?.typedef.name) return operator === '-' ? stepA : a;
    if (stepA && b) this.flow(right, b, stepA, false);
    else if (stepB && a) this.flow(left, a, stepB, false);
    // A plain number that is taken from a point may be a step, or another point.
    return operator === '-' && !(stepA && (b || right.value !== undefined)) ? undefined : stepA ? a : b;
  }

  private visitBinary(node: Binary): Found {
    const { operator, left, right } = node;
    const a = this.visit(left);
    const b = this.visit(right);
    this.applyBetween(node, operator, a, b);
    // In arithmetic, an enumerator is as often a number of things, or of bits, as one of them.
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
        return x && y && !related(x.typedef, y.typedef, this.policy) ? undefined : firmer(x, y);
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

const firmer = (a: Found, b: Found): Found => (a?.through && b ? b : (a ?? b));
