/** Walks a site, and hands each construct to its codemod. */
import type { Expression, Item, Site, TypeName } from '../src/c/syntax/syntax.js';
import { bare, type CType, type Typedef } from '../src/c/types/types.js';
import { compatible } from '../src/c/types/derive.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import type { Findings } from '../src/decide/declarations/index.js';
import { isObject } from '../src/decide/order/effects.js';
import type { Treatment } from '../src/decide/mixes/model.js';
import { arithmetic, sign } from './arithmetic.js';
import { assignment, increment } from './assignment.js';
import { call, tailCall } from './call.js';
import { cast } from './cast.js';
import { comparison } from './comparison.js';
import { conditional } from './conditional.js';
import { convert, discard, member, unwrapping } from './conversion.js';
import { declaration } from './declaration.js';
import { access, address, dereference, subscript } from './indirection.js';
import { compoundLiteral } from './initialiser.js';
import { mix } from './mix.js';
import { comma, group, statements, truth } from './sequence.js';
import { ANY, fixed, LVALUE, RAW, wanting } from './support/model.js';
import type { Boundary, Context, Editor, Offer, Want } from './support/model.js';
import { rawOf, strongOf, typeOf } from '../src/decide/strong.js';
import type { Spelling } from './support/spelling.js';
import { infer, query, respell, selection, vaArg } from './type-query.js';

export interface Environment {
  readonly mixes: ReadonlyMap<Expression, Treatment>;
  spelling(name: string): Spelling;
  rawAlias(alias: Typedef): string | undefined;
  /** The type that each function of an earlier run's blocks belongs to. */
  readonly generated: ReadonlyMap<string, string>;
}

function offerOf(node: Expression, cx: Context): Offer {
  switch (node.kind) {
    case 'name':
    case 'literal':
      return fixed(node, node.type);
    case 'group':
      return group(node, cx);
    case 'unary':
      if (node.operator === '*') return dereference(node, cx);
      if (node.operator === '&') return address(node, cx);
      if (node.operator === '!') return truth(node, [node.operand], cx);
      if (node.operator === '__real__' || node.operator === '__imag__')
        return (cx.rewrite(node.operand, LVALUE), fixed(node, rawOf(node.type)));
      return sign(node, cx);
    case 'binary':
      switch (node.operator) {
        case ',':
          return comma(node, cx);
        case '&&':
        case '||':
          return truth(node, [node.left, node.right], cx);
        case '<':
        case '<=':
        case '>':
        case '>=':
        case '==':
        case '!=':
          return comparison(node, node.operator, cx);
        default:
          return arithmetic(node, node.operator, cx);
      }
    case 'increment':
      return increment(node, cx);
    case 'assignment':
      return assignment(node, cx);
    case 'conditional':
      return conditional(node, cx);
    case 'cast':
      return cast(node, cx);
    case 'call':
      return call(node, cx);
    case 'subscript':
      return subscript(node, cx);
    case 'access':
      return access(node, cx);
    case 'query':
      return query(node, cx);
    case 'va-arg':
      return vaArg(node, cx);
    case 'compound-literal':
      return compoundLiteral(node, cx);
    case 'statements':
      return statements(node, cx);
    case 'selection':
      return selection(node, cx);
  }
}

/** Settles text that several uses share, without regard to this one. */
function settleAlone(offer: Offer, boundary: Boundary, cx: Context): Offer {
  const { node } = offer;
  if (boundary !== 'unwrapped') {
    const namesItsType = withoutGroups(node).kind === 'cast' && strongOf(offer.type);
    return fixed(node, offer.settle(namesItsType ? wanting(offer.type) : ANY));
  }
  const type = offer.settle(RAW);
  const strong = strongOf(type);
  if (strong)
    cx.editor.convert(node, (isObject(withoutGroups(node)) ? member : unwrapping)(type, strong, cx), 'at-boundary');
  return fixed(node, rawOf(type));
}

/** Wraps a macro's plain argument, if the body then computes as it did. */
function passAs(strong: Typedef, offer: Offer, cx: Context): Offer {
  const { node } = offer;
  const [own, base] = [bare(node.type), bare(strong.type)].map((type) => ({ ...type, qualifiers: 0 }));
  if (strongOf(node.type) || !cx.mayCall || !compatible(own!, base!) || node.value !== undefined) return offer;
  return fixed(node, cx.require(offer, wanting(typeOf(strong))));
}

class Rewriter implements Context {
  constant = false;
  findings!: Findings;
  readonly keptComparisons = new Set<Expression>();
  private callFree = false;

  constructor(
    readonly site: Site,
    readonly editor: Editor,
    private readonly findingsFor: (item: Item) => Findings,
    private readonly environment: Environment,
  ) {}

  get mayCall(): boolean {
    return !this.constant && !this.callFree;
  }

  ownerOf(name: string): string | undefined {
    return this.environment.generated.get(name);
  }

  spelling(strong: Typedef): Spelling {
    return this.environment.spelling(strong.name);
  }

  rawAlias(alias: Typedef): string | undefined {
    return this.environment.rawAlias(alias);
  }

  offer(node: Expression): Offer {
    let offer = offerOf(node, this);
    const taken = this.editor.typeOfParameter(node);
    if (taken) offer = passAs(taken, offer, this);
    const boundary = this.editor.boundary(node);
    // Unwrapping a constant would hide its value from the compiler's warnings, so each use has a say in its macro.
    if (boundary && (boundary !== 'body' || node.value === undefined)) offer = settleAlone(offer, boundary, this);
    const treatment = this.environment.mixes.get(node);
    return treatment ? mix(offer, treatment, this) : offer;
  }

  require(offer: Offer, want: Want): CType {
    return convert(offer.node, offer.settle(want), want, this);
  }

  rewrite(node: Expression, want: Want): CType {
    return this.require(this.offer(node), want);
  }

  withConstant(constant: boolean, rewrite: () => void): void {
    const outer = this.constant;
    this.constant = constant;
    rewrite();
    this.constant = outer;
  }

  withoutCalls<Result>(rewrite: () => Result): Result {
    const outer = this.callFree;
    this.callFree = true;
    const result = rewrite();
    this.callFree = outer;
    return result;
  }

  respell(typeName: TypeName): CType {
    return respell(typeName, this);
  }

  interfere(a: Expression, b: Expression): boolean {
    return this.findings.effects.interfere(a, b);
  }

  item(item: Item): void {
    this.findings = this.findingsFor(item);
    this.constant = item.kind === 'declaration' ? item.constant : item.role === 'constant';
    this.callFree = this.findings.avoidsCalls || (item.kind === 'expression' && item.role === 'assumption');
    if (item.kind === 'declaration') declaration(item, this);
    else if (item.role === 'typeof') infer(item.expression, item.inference, this);
    else if (item.role === 'return') {
      if (item.tailOf) tailCall(item.expression, item.tailOf, this);
      this.rewrite(item.expression, wanting(item.returns));
    } else if (item.role === 'discarded') discard(this.offer(item.expression), this);
    else if (item.role === 'macro-body') this.offer(item.expression).settle(wanting(item.expression.type));
    else this.rewrite(item.expression, item.role === 'asm-output' ? LVALUE : RAW);
  }
}

export function rewriteItems(
  site: Site,
  items: readonly Item[],
  editor: Editor,
  findingsFor: (item: Item) => Findings,
  environment: Environment,
): void {
  const rewriter = new Rewriter(site, editor, findingsFor, environment);
  for (const item of items) rewriter.item(item);
}
