/**
 * Builds the graph that choose.ts cuts, by following values through every expression.
 *
 *     a = b;   f(b);   return b;      a flow from b: a conversion can mend a difference of type
 *     long f(long);  long f(long n)   a tie between the parameters, and one between the results: none can
 */
import { groupBy } from '../../base/collections.js';
import { visibleToken } from '../../c/lex/provenance.js';
import { elementsOf } from '../../c/parse/initialisers.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Assignment, Binary, Call, Cast, Expression, Initialiser, Linked, Site } from '../../c/syntax/syntax.js';
import { childrenOf, withoutGroups } from '../../c/syntax/walk.js';
import { migratedTypedef, referenced } from '../../c/types/derive.js';
import { bare, type CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { wrappedName } from '../../read/sites/wrappers.js';
import { innerTypesOf } from '../strong.js';
import type { Holders } from './holders.js';
import { type Flow, type Graph, Holder } from './model.js';

/** What an expression gives: a holder's value, a constant, some other `number` such as `a * b`, or no number at all. */
type Value = Holder | 'constant' | 'number' | undefined;

export const SHARED_SIGNATURE = 'its type must stay compatible with one that cannot change';

class Tracer {
  readonly flows: Flow[] = [];
  readonly ties: [Holder, Holder][] = [];
  private site!: Site;

  constructor(private readonly holders: Holders) {}

  trace(site: Site): void {
    this.site = site;
    for (const item of site.items) {
      if (item.kind === 'declaration')
        for (const { initialiser } of item.declarators) this.initialise(initialiser, initialiser?.target);
      else if (item.role === 'return') this.assign(item.expression, item.returns);
      else if (item.role === 'discarded') this.value(item.expression);
      else this.read(item.expression);
    }
  }

  /** Ties all the declarations of one function or variable. */
  link(entity: readonly Linked[]): void {
    const [{ type, name }] = entity as [Linked];
    for (const other of entity.slice(1)) this.tie(type, other.type);
    const isOldStyle = entity.some((each) => each.type.kind === 'function' && each.implicit);
    const isDefined = entity.some((each) => each.definition && each.name === wrappedName(each.name));
    const isOurs = entity.every(({ owned }) => owned) && isDefined;
    for (const each of entity) {
      if (!isOurs || name === 'main') this.keep(each.type, `the signature of ${name} is not the project's to change`);
      else if (isOldStyle) this.keep(each.type, `${name} is also used without a prototype`);
    }
  }

  /** Keeps every holder in this type as it is. */
  private keep(type: CType, obstacle: string): void {
    const holder = this.holders.of(type);
    if (holder) holder.obstacle ??= obstacle;
    else for (const part of innerTypesOf(type)) this.keep(part, obstacle);
  }

  /** Ties the holders that lie at the same places in two types, which must stay compatible. */
  private tie(a: CType, b: CType): void {
    const [x, y, left, right] = [this.holders.of(a), this.holders.of(b), bare(a), bare(b)];
    if (x && y) {
      if (x !== y) this.ties.push([x, y]);
    } else if (left.kind === 'function' && right.kind === 'function') {
      this.tie(left.returns, right.returns);
      if (left.prototype && right.prototype && left.parameters.length === right.parameters.length)
        left.parameters.forEach((parameter, i) => this.tie(parameter, right.parameters[i]!));
      else for (const each of [...left.parameters, ...right.parameters]) this.keep(each, SHARED_SIGNATURE);
    } else if (left.kind !== 'function' && right.kind !== 'function' && referenced(a) && referenced(b))
      this.tie(referenced(a)!, referenced(b)!);
    else for (const each of [a, b]) this.keep(each, SHARED_SIGNATURE);
  }

  private meet(kind: Flow['kind'], from: Value, to: Value, at: Expression): void {
    if (from === to) return;
    if (from instanceof Holder && to instanceof Holder)
      this.flows.push({ kind, from, to, token: visibleToken(this.site.excerpt, at.first) });
    else if (to instanceof Holder) this.count(to, from === 'constant' ? from : 'number');
    else this.count(from, to === 'constant' || to === 'number' ? to : 'read');
  }

  private count(value: Value, kind: keyof Holder['plain']): void {
    if (value instanceof Holder) value.plain[kind]++;
  }

  private initialise(initialiser: Initialiser | undefined, destination: CType | undefined): void {
    if (!initialiser || !destination) return;
    if (initialiser.kind === 'value') return this.assign(initialiser.expression, destination);
    for (const element of elementsOf(initialiser)) {
      // The braces of a migrated type are an explicit conversion.
      if (element.kind === 'value' && migratedTypedef(destination)) this.read(element.expression);
      else this.initialise(element, element.target);
    }
  }

  private assign(source: Expression, destination: CType): void {
    this.meet('copy', this.value(source), this.holders.of(destination), source);
    this.point(source, destination);
  }

  /** `long *p = &n` is a flow, since a cast can mend it. With `long **` or a function pointer it is a tie. */
  private point(source: Expression, destination: CType): void {
    const [from, to] = [referenced(source.type), referenced(destination)];
    if (!from || !to) return;
    const [x, y] = [this.holders.of(from), this.holders.of(to)];
    const kinds = [bare(from).kind, bare(to).kind];
    if (withoutGroups(source).kind === 'literal') this.keep(to, 'it is given a string');
    // A cast that a macro writes, as around `malloc`, says nothing of what the memory will hold.
    else if (x && !x.text && withoutGroups(source).kind === 'cast') this.count(y, 'read');
    else if (x && y) this.meet('pointer', x, y, source);
    else if (kinds[0] === 'function' || !(kinds.includes('void') || kinds.includes('unknown'))) this.tie(from, to);
  }

  /** Counts a use that needs the raw value, as a condition or an index does. */
  private read(expression: Expression, kind: 'read' | 'number' = 'read'): void {
    this.count(this.value(expression), kind);
  }

  private sum(a: Value, b: Value, at: Expression, kind: Flow['kind']): Value {
    if (!(a instanceof Holder || b instanceof Holder)) return a === b ? a : 'number';
    const sum = new Holder(undefined, undefined);
    for (const operand of [a, b]) this.meet(kind, operand, sum, at);
    return sum;
  }

  private value(node: Expression): Value {
    const own = this.holders.of(node.type);
    if (own && node.value !== undefined && withoutGroups(node).kind !== 'cast') return 'constant';
    switch (node.kind) {
      case 'name':
        return own;
      case 'group':
        return this.value(node.operand);
      case 'unary':
        if (node.operator === '-' || node.operator === '~') return this.value(node.operand);
        if (node.operator === '*' || node.operator === '&') return (this.value(node.operand), own);
        return (this.read(node.operand), 'number');
      case 'increment':
        return (this.read(node.operand, 'number'), own && 'number');
      case 'binary':
        return this.binary(node);
      case 'assignment':
        return (this.assignment(node), own);
      case 'conditional': {
        const then = node.then ? (this.read(node.condition), node.then) : node.condition;
        this.point(node.otherwise, then.type);
        const choice = this.sum(this.value(then), this.value(node.otherwise), node, 'copy');
        return own && choice;
      }
      case 'cast':
        return this.cast(node, own);
      case 'call':
        return (this.call(node), own);
      case 'subscript':
        for (const part of [node.left, node.right]) this.read(part, 'number');
        return own;
      case 'access':
        this.value(node.operand);
        return node.member === 'wrapped' ? 'number' : own;
      case 'compound-literal':
        return (this.initialise(node.initialiser, node.type), own);
      case 'statements':
        return node.result && this.value(node.result);
      case 'query':
        return 'number';
      default:
        for (const child of childrenOf(node)) this.read(child);
        return own && 'number';
    }
  }

  private assignment({ operator, left, right }: Assignment): void {
    const destination = this.value(left);
    if (operator === undefined) this.assign(right, left.type);
    else if ('+-&|^'.includes(operator) && destination) this.meet('arithmetic', this.value(right), destination, right);
    else {
      this.count(destination, 'read');
      this.read(right, 'number');
    }
  }

  /** `(T)n` is a flow like `t = n`, since the cast is removed if `n` takes the type. */
  private cast({ operand, type }: Cast, own: Holder | undefined): Value {
    const [value, from] = [this.value(operand), referenced(operand.type)];
    if (own && type.kind === 'named') this.meet('copy', value, own, operand);
    else if (bare(type).kind !== 'void') this.count(value, 'read');
    if (from && bare(from).kind === 'function' && referenced(type)) this.keep(from, SHARED_SIGNATURE);
    else this.count(from && this.holders.of(from), 'read');
    return own && (value === 'constant' && type.kind !== 'named' ? value : own);
  }

  private call({ callee, signature, arguments: values }: Call): void {
    this.value(callee);
    values.forEach((value, i) => {
      const parameter = signature?.prototype ? signature.parameters[i] : undefined;
      if (parameter) return this.assign(value, parameter);
      this.read(value);
      const pointee = referenced(value.type);
      this.count(pointee && this.holders.of(pointee), 'read');
    });
  }

  private binary(node: Binary): Value {
    const { operator, left, right } = node;
    const [a, b] = [this.value(left), this.value(right)];
    const scaled = (): Value => {
      const isByConstant = a === 'constant' || b === 'constant';
      for (const operand of [a, b]) this.count(operand, isByConstant ? 'read' : 'number');
      return isByConstant ? 'constant' : 'number';
    };
    switch (operator) {
      case ',':
        return b;
      case '&&':
      case '||':
        return (this.count(a, 'read'), this.count(b, 'read'), 'number');
      case '==':
      case '!=':
        return (this.meet('equality', a, b, node), this.point(right, left.type), 'number');
      case '<':
      case '<=':
      case '>':
      case '>=':
        return (this.meet('arithmetic', a, b, node), this.point(right, left.type), 'number');
      case '+':
      case '-':
        if (a && b) return this.sum(a, b, node, 'arithmetic');
        return (scaled(), this.point(right, left.type), this.holders.of(node.type) && 'number');
      case '&':
      case '|':
      case '^':
        // `n & 0xff` may be a field of `n` as well as another value of its kind.
        return a === 'constant' || b === 'constant' ? scaled() : this.sum(a, b, node, 'arithmetic');
      default:
        return scaled();
    }
  }
}

/** The survey must have been read with `holders.identify`. */
export function graphOf({ sites, linked }: Survey, holders: Holders): Graph {
  const tracer = new Tracer(holders);
  for (const site of sites) tracer.trace(site);
  // Outside the named builds, a function that seems to have no prototype more likely has one in a missing header.
  const credible = linked.filter(({ implicit, reading }) => !implicit || reading.rank === NAMED);
  for (const entity of groupBy(credible, ({ name, privateTo }) => `${wrappedName(name)} ${privateTo}`).values())
    tracer.link(entity);
  return { declared: holders.declared, flows: tracer.flows, ties: tracer.ties };
}
