/**
 * Hands each construct of a site to its codemod. `support/model.ts` explains offers and wants.
 *
 * A new rewrite is a file in this folder, an entry in `CODEMODS`, and a program of the same name in
 * `fixtures/codemods`. The file opens with an example, which is run as a test: an indented C file, all of whose
 * typedefs are migrated, in which each line that changes is written `before  =>  after`. A line that starts with `--`
 * holds options.
 */
import { cached } from '../src/base/collections.js';
import type { BodyFrame } from '../src/c/lex/provenance.js';
import type { Outline } from '../src/c/outline/index.js';
import { type Expression, type Item, type Site, spanOf } from '../src/c/syntax/syntax.js';
import { childrenOf, withoutGroups } from '../src/c/syntax/walk.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import type { Declarations } from '../src/decide/declarations/index.js';
import { type Request, Requests } from '../src/decide/declarations/requests.js';
import type { Treatment } from '../src/decide/mixes/model.js';
import { Effects, isObject } from '../src/decide/order/effects.js';
import { framesGiving } from '../src/decide/frames.js';
import { typeOf } from '../src/decide/strong.js';
import { arithmetic, sign } from './arithmetic.js';
import { assignment, increment } from './assignment.js';
import { call, tailCall } from './call.js';
import { cast } from './cast.js';
import { comparison } from './comparison.js';
import { conditional } from './conditional.js';
import { convert, discard, member, unwrapping } from './conversion.js';
import { declaration } from './declaration.js';
import { choiceAround, extremumCall, extremumMacro, extremumStatements } from './extremum.js';
import { access, address, complexPart, dereference, subscript } from './indirection.js';
import { compoundLiteral } from './initialiser.js';
import { mix } from './mix.js';
import { comma, group, statements, truth } from './sequence.js';
import { wrapsExactly } from './support/exactness.js';
import { ANY, fixed, LVALUE, RAW, wanting } from './support/model.js';
import type { Boundary, Context, Editor, Offer, Want } from './support/model.js';
import type { Names, Spelling } from './support/spelling.js';
import { infer, query, selection, vaArg } from './type-query.js';

/**
 * Gives undefined to leave the node to the next codemod. It must decide that before it edits or calls `cx.offer`, from
 * the types as declared, such as `cx.strongOf(node.left.type)`. `comparison.ts` is a short one to start from.
 */
type Codemod<Node> = (node: Node, cx: Context) => Offer | undefined;

/** For each kind of expression, the codemods to try, in order. If none takes it, it stays as it is. */
const CODEMODS: { [Kind in Expression['kind']]: readonly Codemod<Extract<Expression, { kind: Kind }>>[] } = {
  name: [],
  literal: [],
  group: [extremumMacro, extremumStatements, group],
  unary: [dereference, address, truth, complexPart, sign],
  binary: [comma, truth, comparison, arithmetic],
  increment: [increment],
  assignment: [assignment],
  conditional: [extremumMacro, conditional],
  cast: [cast],
  call: [extremumCall, call],
  subscript: [subscript],
  access: [access],
  query: [query],
  'va-arg': [vaArg],
  'compound-literal': [compoundLiteral],
  statements: [extremumStatements, statements],
  selection: [selection],
};

/** What has been decided before a site is rewritten. The codemods change none of it. */
export interface Environment {
  readonly declarations: Declarations;
  readonly names: Names;
  readonly mixes: ReadonlyMap<Expression, Treatment>;
}

/** Settles an expression whose text serves several uses, without regard to what this use wants. */
function settleAlone(offer: Offer, boundary: Boundary, cx: Context): Offer {
  const { node } = offer;
  if (boundary !== 'unwrapped') {
    const namesItsType = withoutGroups(node).kind === 'cast' && cx.strongOf(offer.type);
    return fixed(node, offer.settle(namesItsType ? wanting(offer.type) : ANY));
  }
  const type = offer.settle(RAW);
  const strong = cx.strongOf(type);
  if (strong)
    cx.editor.convert(node, (isObject(withoutGroups(node)) ? member : unwrapping)(type, strong, cx), 'at-boundary');
  return fixed(node, cx.rawOf(type));
}

/**
 * Whether a macro's whole body may be settled as this use wants it. A constant's may, since `value_T(LIMIT)` would hide
 * its value from the compiler's warnings. So may one whose invocation is rewritten in its place.
 */
function followsItsUse({ node, replaces }: Offer, site: Site): boolean {
  return (
    node.value !== undefined || framesGiving(node, site).every((frame) => frame.kind !== 'body' || frame === replaces)
  );
}

/** Wraps a plain argument for a macro that takes the type, unless that would change what the body computes. */
function passAs(strong: Typedef, offer: Offer, cx: Context): Offer {
  const { node } = offer;
  if (cx.strongOf(node.type) || !cx.mayCall || !wrapsExactly(node, strong, cx) || node.value !== undefined)
    return offer;
  return fixed(node, cx.require(offer, wanting(typeOf(strong))));
}

class Rewriter extends Requests implements Context {
  constant = false;
  readonly effects: Effects;
  readonly outline: Outline;
  readonly names: Names;
  readonly isCastTo: Context['isCastTo'];
  readonly keptComparisons = new Set<Expression>();
  readonly prefixed = new Set<Expression>();
  readonly deferred = new Map<BodyFrame, Item[]>();
  private callFree = false;

  constructor(
    site: Site,
    readonly editor: Editor,
    private readonly environment: Environment,
  ) {
    super(site, environment.declarations);
    this.effects = new Effects(site, this.declarations.graph);
    this.outline = this.declarations.graph.outline;
    this.names = environment.names;
    this.isCastTo = this.declarations.isCastTo;
  }

  get mayCall(): boolean {
    return !this.constant && !this.callFree;
  }

  get isReadByCxx(): boolean {
    return this.declarations.isReadByCxx(this.site);
  }

  hasMix(node: Expression): boolean {
    return this.environment.mixes.has(node) || childrenOf(node).some((child) => this.hasMix(child));
  }

  spelling(strong: Typedef): Spelling {
    return this.names.spelling(strong.name);
  }

  offer(node: Expression): Offer {
    if (node.kind === 'cast' || (node.kind === 'unary' && node.operator === '&')) this.prefixed.add(node.operand);
    let offer: Offer | undefined;
    for (const codemod of CODEMODS[node.kind] as readonly Codemod<Expression>[]) offer ??= codemod(node, this);
    offer ??= fixed(node, node.type);
    const taken = this.editor.typeOfParameter(node);
    if (taken) offer = passAs(taken, offer, this);
    const boundary = this.editor.boundary(node);
    if (boundary && (boundary !== 'body' || !followsItsUse(offer, this.site)))
      offer = settleAlone(offer, boundary, this);
    const treatment = this.environment.mixes.get(node);
    return treatment ? mix(offer, treatment, this) : offer;
  }

  require(offer: Offer, want: Want): CType {
    return convert(offer.node, offer.settle(want), want, this);
  }

  rewrite(node: Expression, want: Want): CType {
    return this.require(this.offer(node), want);
  }

  within<Result>(mode: { constant?: boolean; callFree?: true }, rewrite: () => Result): Result {
    const { constant, callFree } = this;
    Object.assign(this, mode);
    const result = rewrite();
    Object.assign(this, { constant, callFree });
    return result;
  }

  run(items: readonly Item[]): Request[] {
    for (const item of items) {
      const choice = choiceAround(item, this);
      if (choice) cached(this.deferred, choice, () => []).push(item);
      else this.rewriteItem(item);
    }
    for (const left of this.deferred.values()) this.rewriteItems(left);
    return this.finish();
  }

  rewriteItems(items: readonly Item[]): void {
    const { item } = this;
    this.within({}, () => items.forEach((inner) => this.rewriteItem(inner)));
    this.item = item;
  }

  private rewriteItem(item: Item): void {
    const { site, declarations } = this;
    this.item = spanOf(item).first;
    this.constant =
      item.kind === 'declaration' ? item.constant || this.editor.mayBeStatic(item) : item.role === 'constant';
    const isAssumption = item.kind === 'expression' && item.role === 'assumption';
    this.callFree = isAssumption || declarations.callFree.has(site);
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

/** Tells the editor of the edits to these items of the site, and returns the requests. */
export function runCodemods(site: Site, items: readonly Item[], editor: Editor, environment: Environment): Request[] {
  return new Rewriter(site, editor, environment).run(items);
}
