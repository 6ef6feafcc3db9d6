/** Finds the places where a value of one domain meets another. */
import { migratedTypedef, referenced } from '../../check/derive.js';
import type { Binary, Call, Expression, Initialiser, Item, Site } from '../../check/syntax.js';
import { bare, type CType, type Typedef } from '../../check/types.js';
import { type Policy, related } from './domains.js';
import { childrenOf, withoutGroups } from '../../check/walk.js';

export interface Mix {
  readonly from: string;
  readonly to: string;
}

type Domain = Typedef | undefined;

function isPointer({ type }: Expression): boolean {
  return referenced(type) !== undefined;
}

/** Whether it calls `T_` or `value_T`, in either naming style. */
function conversionIn({ callee, signature }: Call): 'wrap' | 'unwrap' | undefined {
  if (callee.kind !== 'name' || signature?.parameters.length !== 1) return undefined;
  const taken = migratedTypedef(signature.parameters[0]!)?.name;
  if (taken !== undefined && (callee.name.startsWith(`value_${taken}`) || callee.name.startsWith(`${taken}_value`)))
    return 'unwrap';
  const made = migratedTypedef(signature.returns)?.name;
  return made !== undefined && callee.name.startsWith(`${made}_`) && /^[_\d]+$/.test(callee.name.slice(made.length))
    ? 'wrap'
    : undefined;
}

export class MixFinder {
  readonly mixes = new Map<Expression, Mix>();
  /** The domain of each conditional's arms, which are checked where the value goes. */
  private readonly arms = new Map<Expression, Domain>();
  /** The domains that the site's function takes and returns. */
  private readonly taken: Typedef[] = [];
  private returned: Domain;

  constructor(
    private readonly policy: Policy,
    site: Site,
  ) {
    for (const item of site.items) this.visitItem(item);
  }

  private visitItem(item: Item): void {
    if (item.kind === 'expression') {
      if (item.role === 'return') this.assign(item.expression, this.policy.domainOf(item.returns), true);
      else this.visit(item.expression);
      return;
    }
    for (const { initialiser, type } of item.declarators) {
      if (initialiser) this.visitInitialiser(initialiser, initialiser.target, item.context === 'block');
      if (item.context !== 'file' || type.kind !== 'function') continue;
      this.taken.push(...type.parameters.flatMap((each) => this.policy.domainOf(each) ?? []));
      this.returned = this.policy.domainOf(type.returns);
    }
  }

  private visitInitialiser(initialiser: Initialiser, target: CType, isResult = false): void {
    if (initialiser.kind === 'value')
      return this.assign(initialiser.expression, this.policy.domainOf(target), isResult);
    const { kind } = bare(target);
    const scalar = kind !== 'array' && kind !== 'record';
    for (const element of initialiser.elements) {
      // The braces of a migrated type are an explicit conversion; those around a weak one mean nothing.
      if (scalar && element.kind === 'value' && migratedTypedef(target)) this.visit(element.expression);
      else this.visitInitialiser(element, scalar ? target : element.target);
    }
  }

  /** `isResult` is set for a returned value, and for a local variable's, which may be a step towards it. */
  private assign(value: Expression, to: Domain, isResult = false): void {
    this.flow(value, this.visit(value), to, isResult);
  }

  private flow(value: Expression, from: Domain, to: Domain, isResult: boolean): void {
    if (!to) return;
    if (from) {
      const converts = isResult && to.name === this.returned?.name && this.taken.some((each) => related(each, from));
      if (!converts && this.policy.clash(from, to)) this.mixes.set(value, { from: from.name, to: to.name });
      return;
    }
    const choice = withoutGroups(value);
    if (choice.kind !== 'conditional') return;
    for (const arm of [choice.then, choice.otherwise]) if (arm) this.flow(arm, this.arms.get(arm), to, isResult);
  }

  /** Records the mixes inside an expression, and gives its domain. */
  private visit(expression: Expression): Domain {
    switch (expression.kind) {
      case 'group':
        return this.visit(expression.operand);
      case 'unary': {
        const operand = this.visit(expression.operand);
        const { operator } = expression;
        return operator === '+' || operator === '-' || operator === '~'
          ? operand
          : this.policy.domainOf(expression.type);
      }
      case 'binary':
        return this.visitBinary(expression);
      case 'assignment': {
        const { operator, left, right } = expression;
        const to = this.visit(left);
        const adds = operator !== undefined && '+-&|^'.includes(operator) && !isPointer(left);
        const isResult = operator === undefined && left.kind === 'name' && left.refers === 'automatic';
        this.assign(right, operator === undefined || adds ? to : undefined, isResult);
        return to;
      }
      case 'conditional': {
        const condition = this.visit(expression.condition);
        const then = expression.then ? this.visit(expression.then) : condition;
        const otherwise = this.visit(expression.otherwise);
        if (expression.then) this.arms.set(expression.then, then);
        this.arms.set(expression.otherwise, otherwise);
        return then && otherwise && !related(then, otherwise) ? undefined : (then ?? otherwise);
      }
      case 'call':
        return this.visitCall(expression);
      case 'compound-literal':
        this.visitInitialiser(expression.initialiser, expression.typeName.type);
        return this.policy.domainOf(expression.type);
      case 'statements':
        return expression.result && this.visit(expression.result);
      case 'access':
        this.visit(expression.operand);
        return expression.member === 'wrapped' ? undefined : this.policy.domainOf(expression.type);
      case 'query':
        return undefined;
      default:
        for (const child of childrenOf(expression)) this.visit(child);
        return this.policy.domainOf(expression.type);
    }
  }

  private visitCall(call: Call): Domain {
    const conversion = conversionIn(call);
    this.visit(call.callee);
    call.arguments.forEach((value, index) => {
      const parameter = conversion === 'wrap' ? undefined : call.signature?.parameters[index];
      this.assign(value, parameter && this.policy.domainOf(parameter));
    });
    return conversion === 'unwrap' ? undefined : this.policy.domainOf(call.type);
  }

  private visitBinary({ operator, left, right }: Binary): Domain {
    const a = this.visit(left);
    const b = this.visit(right);
    switch (operator) {
      case ',':
        return b;
      case '&&':
      case '||':
        return undefined;
      case '<<':
      case '>>':
      case '%':
        return a;
      case '*':
        return a && b && !related(a, b) ? undefined : (a ?? b);
      case '/':
        return b ? undefined : a;
      case '+':
      case '-':
        if (isPointer(left) !== isPointer(right)) return isPointer(left) ? a : b;
        return isPointer(left) ? undefined : this.meet(left, a, right, b);
      case '&':
      case '|':
      case '^':
        return this.meet(left, a, right, b);
      default:
        this.meet(left, a, right, b);
        return undefined;
    }
  }

  /** Gives the domain that two operands are brought to. */
  private meet(left: Expression, a: Domain, right: Expression, b: Domain): Domain {
    if (!a || !b) return a ?? b;
    const [offender, from, to] = b.tracked && !a.tracked ? [left, a, b] : [right, b, a];
    if (this.policy.clash(a, b)) this.mixes.set(offender, { from: from.name, to: to.name });
    return to;
  }
}
