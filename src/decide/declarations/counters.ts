/**
 * A local variable that counts in a loop, and never meets another value of the type, is only a number:
 *
 *     T i;                          T_raw i;
 *     for (i = 0; i < 8; i++)       for (i = 0; i < 8; i++)
 *       sum += weights[i];            sum += weights[i];
 *
 * The compiler still rejects a struct in the place of `i`, and `i` in the place of a struct.
 */
import { cached, groupBy, reachable } from '../../base/collections.js';
import { hostOf, type Sources, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { Outline } from '../../c/outline/index.js';
import { enclosing, type Node, tokensFrom } from '../../c/outline/tree.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import type { Assignment, Declaration, Expression, Initialiser, Item, Site } from '../../c/syntax/syntax.js';
import { childrenOf, withoutGroups } from '../../c/syntax/walk.js';
import type { Slot } from '../../c/types/slot.js';
import { bare, type CType, qualifiersOf } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { MIGRATING } from '../mixes/domains.js';
import { slotOf, type StrongTypes } from '../strong.js';
import { declarationsOf } from './restrictions.js';

/** Stands for every value that has a meaningful type and is no counter. Whatever is tied to it keeps the type. */
const TYPED = 'typed';
/** What a value is computed from. Undefined for plain numbers. */
type Source = Slot | typeof TYPED | undefined;

interface Local {
  readonly type: string;
  /** Where the function ends, which is the same in every configuration. */
  readonly owner: SourceToken;
  /** Where it is stored into. A step adds or subtracts a constant. */
  readonly stores: { readonly token: SourceToken; readonly isStep: boolean }[];
}

const sourceOf = (type: CType): Source => (MIGRATING.domainOf(type) ? TYPED : undefined);

/** As `i += 2` and `i = i + 2` are. `delay *= 2` is none: that is a quantity that grows. */
function isStep({ operator, left, right }: Assignment): boolean {
  const adds = (sign: string, step: Expression): boolean => (sign === '+' || sign === '-') && step.value !== undefined;
  if (operator) return adds(operator, right);
  const sum = withoutGroups(right);
  return sum.kind === 'binary' && adds(sum.operator, sum.right) && slotOf(sum.left.type) === slotOf(left.type);
}

/** Whether `T i, t;` can become two declarations in every build: no macro or `#if` can add to its specifiers. */
function canSplit({ first, last, specifiers, context }: Declaration, { excerpt }: Site, sources: Sources): boolean {
  const start = visibleToken(excerpt, first);
  const isAsWritten = (at: number): boolean => excerpt.sources[at - excerpt.offset] === start + at - first;
  return (
    context === 'block' &&
    /^[;{}]$/.test(sources.text(start - 1)) &&
    sources.directiveBefore(start - 1) === sources.directiveBefore(visibleToken(excerpt, last)) &&
    tokensFrom(first, specifiers.last + 2).every(isAsWritten)
  );
}

/** Ties each local variable to the values that it meets, over all the readings of its function. */
class Ties {
  readonly locals = new Map<Slot, Local>();
  private readonly ties = new Map<Source, Source[]>();
  private site!: Site;

  constructor(private readonly sources: Sources) {}

  addSite(site: Site): void {
    this.site = site;
    for (const item of site.items) this.visitItem(item);
  }

  tie(a: Source, b: Source): Source {
    if (a && b && a !== b) {
      cached(this.ties, a, () => []).push(b);
      cached(this.ties, b, () => []).push(a);
    }
    return a ?? b;
  }

  get untyped(): Slot[] {
    const typed = reachable<Source>(TYPED, (source) => this.ties.get(source) ?? []);
    return [...this.locals.keys()].filter((slot) => !typed.has(slot));
  }

  private local(slot: Slot | undefined): Source {
    return slot && this.locals.has(slot) ? slot : undefined;
  }

  private visitItem(item: Item): void {
    if (item.kind === 'expression') {
      const target = item.role === 'return' ? sourceOf(item.returns) : item.role === 'typeof' ? TYPED : undefined;
      return void this.tie(this.visit(item.expression), target);
    }
    const declared = item.declarators.map(({ slot }) => this.local(slot));
    const isWhole = declared.length > 1 && declared.some(Boolean) && !canSplit(item, this.site, this.sources);
    for (const [i, { initialiser, inference }] of item.declarators.entries()) {
      // Code that could not be read may do anything with it.
      if (this.site.unread.length > 0) this.tie(declared[i], TYPED);
      if (isWhole) this.tie(declared[0] ?? TYPED, declared[i] ?? TYPED);
      if (initialiser) this.visitInitialiser(initialiser, inference ? TYPED : declared[i]);
    }
  }

  private visitInitialiser(initialiser: Initialiser, target: Source): void {
    if (initialiser.kind === 'list') for (const element of initialiser.elements) this.visitInitialiser(element, target);
    else this.tie(this.visit(initialiser.expression), target ?? sourceOf(initialiser.target));
  }

  private store(target: Expression, isStep: boolean): Source {
    const { kind, type, first } = withoutGroups(target);
    const { excerpt, reading } = this.site;
    const local = kind === 'name' && !reading.uncompiled ? this.locals.get(slotOf(type)!) : undefined;
    local?.stores.push({ token: visibleToken(excerpt, first), isStep });
    return this.visit(target);
  }

  private visit(node: Expression): Source {
    switch (node.kind) {
      case 'name': {
        const local = this.local(slotOf(node.type));
        const { frames, offset } = this.site.excerpt;
        // A macro's body that names the variable also serves the other functions that have one of this name.
        if (node.refers !== 'automatic' || hostOf(frames[node.first - offset]!).kind === 'body') this.tie(local, TYPED);
        return local ?? sourceOf(node.type);
      }
      case 'group':
        return this.visit(node.operand);
      case 'increment':
        return this.store(node.operand, true);
      case 'assignment': {
        const [left, right] = [this.store(node.left, isStep(node)), this.visit(node.right)];
        return node.operator === '<<' || node.operator === '>>' ? left : this.tie(left, right);
      }
      case 'unary': {
        const operand = this.visit(node.operand);
        if (node.operator === '&') this.tie(operand, TYPED);
        return '+-~'.includes(node.operator) ? operand : sourceOf(node.type);
      }
      case 'binary': {
        const [left, right] = [this.visit(node.left), this.visit(node.right)];
        if (node.operator === ',') return right;
        if (node.operator === '<<' || node.operator === '>>') return left;
        if (node.operator === '&&' || node.operator === '||') return undefined;
        const both = this.tie(left, right);
        return /^[-+*/%&|^]$/.test(node.operator) && bare(node.type).kind !== 'pointer' ? both : undefined;
      }
      case 'conditional': {
        const condition = this.visit(node.condition);
        return this.tie(node.then ? this.visit(node.then) : condition, this.visit(node.otherwise));
      }
      case 'cast':
        // A cast to a plain type hides nothing: `t = (unsigned)i` still gives `t` the value of `i`.
        return this.tie(sourceOf(node.type), this.visit(node.operand));
      case 'call':
        this.visit(node.callee);
        for (const [i, argument] of node.arguments.entries()) {
          const parameter = node.signature?.parameters[i];
          this.tie(this.visit(argument), parameter && sourceOf(parameter));
        }
        return sourceOf(node.type);
      case 'compound-literal':
        this.visitInitialiser(node.initialiser, undefined);
        return sourceOf(node.type);
      case 'statements':
        return node.result && this.visit(node.result);
      case 'access':
      case 'selection':
        for (const child of childrenOf(node)) this.tie(this.visit(child), TYPED);
        return node.kind === 'access' && node.member !== 'wrapped' ? sourceOf(node.type) : TYPED;
      default:
        for (const child of childrenOf(node)) this.visit(child);
        return sourceOf(node.type);
    }
  }
}

/** The integer variables that a function declares in its own text, with no qualifier or attribute. */
function* localsOf(site: Site, types: StrongTypes): Generator<[Slot, Local]> {
  const { excerpt } = site;
  for (const { context, constant, typedefAt, declarators } of declarationsOf(site)) {
    if ((context !== 'block' && context !== 'for') || constant || typedefAt === undefined) continue;
    if (excerpt.frames[typedefAt - excerpt.offset]!.kind !== 'file') continue;
    for (const { slot, type, typedef, attributes } of declarators) {
      const [strong, base] = [types.strongOf(type), bare(type)];
      if (!slot || !strong || typedef || base.kind !== 'integer' || base.enumeration) continue;
      // In a file that is migrated already, a declaration stays as that run has left it.
      if (types.isFresh(type) && qualifiersOf(type) === 0 && attributes.length === 0)
        yield [slot, { type: strong.name, owner: visibleToken(excerpt, site.last), stores: [] }];
    }
  }
}

function isInUpdate(node: Node | undefined): boolean {
  while (node && node.field !== 'update') node = node.parent;
  return node !== undefined;
}

/** `seeded` are the types that the user has given to chosen declarations, which all keep them. */
export function countersIn({ sites, sources }: Survey, types: StrongTypes, seeded: readonly string[]): Slot[] {
  const ties = new Ties(sources);
  const owners = new Set<SourceToken>();
  for (const site of sites)
    for (const [slot, local] of localsOf(site, types)) {
      if (!seeded.includes(local.type)) ties.locals.set(slot, local);
      owners.add(local.owner);
    }
  // An arm or an argument that is never compiled is a site of its own, in the scope of its function.
  for (const site of sites)
    if (site.reading.rank === SALVAGED || owners.has(visibleToken(site.excerpt, site.last))) ties.addSite(site);

  const counts = ({ token, isStep }: Local['stores'][number]): boolean =>
    Outline.of(sources)
      .leavesAt(token)
      .some((leaf) => (isStep ? enclosing(leaf, /^(for|while|do)_statement$/) : isInUpdate(leaf)));
  for (const slot of ties.untyped) if (!ties.locals.get(slot)!.stores.some(counts)) ties.tie(slot, TYPED);
  // As plain numbers, the counters of two types could take each other's place.
  const byFunction = groupBy(ties.untyped, (slot) => ties.locals.get(slot)!.owner);
  const areOfOneType = (slots: Slot[]): boolean => new Set(slots.map((slot) => ties.locals.get(slot)!.type)).size === 1;
  return [...byFunction.values()].filter(areOfOneType).flat();
}
