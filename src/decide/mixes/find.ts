/** Walks one site, and works out the domain of each expression. `meetings.ts` records where two of them meet. */
import { cached, groupBy } from '../../base/collections.js';
import type { Sources } from '../../c/lex/provenance.js';
import { Outline } from '../../c/outline/index.js';
import { afterAmpersands } from '../../c/outline/pieces.js';
import { enclosing, type Node, tokensFrom } from '../../c/outline/tree.js';
import type { Assignment, Call, Expression, Initialiser, Item, Site, Subscript } from '../../c/syntax/syntax.js';
import { childrenOf, withoutGroups } from '../../c/syntax/walk.js';
import { migratedTypedef } from '../../c/types/derive.js';
import { bare, type CType, type Enumeration } from '../../c/types/types.js';
import { slotOf, typeOf } from '../strong.js';
import type { Policy } from './domains.js';
import { type Found, Meetings } from './meetings.js';
import type { Domain } from './model.js';
import { conversionIn, convertsByMacro, isContainerSize, isPointer, isScaled, nameOf } from './spelling.js';

/** In `a = b = 0` the zero goes to both, so the type of `b` does not meet that of `a`. */
const isConstantChain = (value: Expression): boolean => {
  const inner = withoutGroups(value);
  return inner.kind === 'assignment' ? !inner.operator && isConstantChain(inner.right) : inner.value !== undefined;
};

/**
 * Tells whether a variable is local, and is set only at the positions `known` or by the likes of `n = 0` and `n += 2`.
 * This goes by the outline, since a statement that involves no tracked type has no typed syntax.
 */
function storesIn(site: Site, names: Iterable<string>, sources: Sources) {
  const symAt = (at: number): number => site.excerpt.syms[at - site.excerpt.offset] ?? 0;
  const textAt = (at: number): string => sources.spelling(symAt(at));
  const after = (at: number): string => (textAt(at + 1) === ')' ? after(at + 1) : textAt(at + 1));
  const wanted = new Set(['{', ...names].map((name) => sources.intern(name)));
  const spelled = tokensFrom(site.first, site.last + 1).filter((at) => wanted.has(symAt(at)));
  const positions = groupBy(spelled, textAt);
  const body = site.defines === undefined ? 0 : (positions.get('{')?.[0] ?? 0);
  const operands = new Set(afterAmpersands(site, textAt));
  const statementAt = Outline.of(sources).statementsOfOutput(site, symAt);
  // Parsing every statement that reads the variable takes 2% of a run on Vim. Only these occurrences can set it.
  const maySet = (at: number): boolean => operands.has(at) || /^([^=!<>]|<<|>>)?=$/.test(after(at));
  const mayChange = (use: Node): boolean => {
    if (enclosing(use, /^(parameter_declaration|ERROR)$/)) return true;
    const { type, children, last } = use.parent!;
    if (type === 'parenthesized_expression') return mayChange(use.parent!);
    if (children[children.indexOf(use) - 1]?.type === '&') return true;
    if (!/^(init_declarator|assignment_expression)$/.test(type) || use !== children[0]) return false;
    const store = tokensFrom(use.last + 1, last + 1).map(textAt);
    return !/^[-+]?= (- )?\d\S*$/.test(store.join(' '));
  };
  const sets = (at: number): boolean =>
    statementAt(at).some(
      (node) => node.first <= at && at <= node.last && /^(identifier|ERROR)$/.test(node.type) && mayChange(node),
    );
  return (name: string, known: ReadonlyMap<number, unknown>): boolean =>
    !positions.get(name)!.some((at) => at < body || (!known.has(at) && maySet(at) && sets(at)));
}

export class MeetingFinder extends Meetings {
  /** The typedefs that a container uses for its length. They are numbers of no one meaning. */
  readonly sizes = new Set<string>();
  /** What each plain local variable is given, by the position of its name. Constants are left out. */
  private readonly stored = new Map<string, Map<number, Found>>();

  private constructor(
    policy: Policy,
    site: Site,
    /** The plain local variables that only ever hold one domain. */
    private readonly carriers: ReadonlyMap<string, Domain>,
  ) {
    super(policy, site);
    for (const item of site.items) this.visitItem(item);
  }

  /** Follows values through plain local variables. Every walk but the last adds one to `carriers`, so the loop ends. */
  static of(policy: Policy, site: Site, sources: Sources): MeetingFinder {
    const carriers = new Map<string, Domain>();
    let isSetOnlyAt: ReturnType<typeof storesIn> | undefined;
    for (;;) {
      const finder = new MeetingFinder(policy, site, carriers);
      const before = carriers.size;
      for (const [name, values] of finder.stored) {
        const [first] = values.values();
        if (!first || [...values.values()].some((each) => each?.typedef.name !== first.typedef.name)) continue;
        if (!carriers.has(name) && (isSetOnlyAt ??= storesIn(site, finder.stored.keys(), sources))(name, values))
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

  private visitInitialiser(initialiser: Initialiser, type: CType, isResult = false): void {
    if (initialiser.kind === 'value') return this.assign(initialiser.expression, this.domainOf(type), isResult);
    const { kind } = bare(type);
    const scalar = kind !== 'array' && kind !== 'record';
    for (const element of initialiser.elements) {
      // Once `T` is a struct, `T t = { c }` is an explicit conversion. While it is a scalar, the braces mean nothing.
      if (scalar && element.kind === 'value' && migratedTypedef(type)) this.visit(element.expression);
      else this.visitInitialiser(element, scalar ? type : element.target);
    }
  }

  /** Gives a local variable a value. */
  private store(name: string, at: number, type: CType, value: Expression, isResult: boolean): void {
    const [from, to] = [this.visit(value), this.domainOf(type)];
    this.flow(value, from, to, isResult);
    const { kind } = bare(type);
    if (to || (kind !== 'integer' && kind !== 'floating') || (!from && value.value !== undefined)) return;
    // A value that has been scaled is likely in another unit.
    cached(this.stored, name, () => new Map<number, Found>()).set(at, isScaled(value) ? undefined : from);
  }

  /** `isResult` is set for a returned value, and for one stored in a local variable, which may be returned later. */
  private assign(value: Expression, to: Found, isResult = false): void {
    this.flow(value, this.visit(value), to, isResult);
  }

  /** Records the meetings inside an expression, and gives its domain. */
  private visit(expression: Expression): Found {
    switch (expression.kind) {
      case 'name':
        if (expression.enumeration) return this.ofEnum(expression.enumeration, 'enumerator');
        if (expression.refers !== 'automatic') return this.domainOf(expression.type);
        if (this.policy.types.rawReason(slotOf(expression.type)) === 'counter')
          return { ...this.domainOf(expression.type)!, through: 'local' };
        return this.domainOf(expression.type) ?? this.carriers.get(expression.name);
      case 'group':
      case 'binary': {
        const a = this.visit(expression.kind === 'group' ? expression.operand : expression.left);
        const domain = expression.kind === 'group' ? a : this.combine(expression, a, this.visit(expression.right));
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
        return this.shared(then, otherwise);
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
      // `int v[COUNT]` is indexed by the enum of `COUNT`, unless that has too few members to be anything but a list of
      // sizes.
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
}
