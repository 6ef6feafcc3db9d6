/** Whether the order of two expressions can matter: whether one may change what the other reads or changes. */
import { cached, groupBy } from '../../base/collections.js';
import { type Sym, visibleToken } from '../../c/lex/provenance.js';
import { accessesAt, mayTakeAddress } from '../../c/outline/accesses.js';
import type { Use } from '../../c/outline/index.js';
import { afterAmpersands } from '../../c/outline/pieces.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Call, Expression, Site } from '../../c/syntax/syntax.js';
import { forEachExpression, operandsOf, withoutGroups } from '../../c/syntax/walk.js';
import { ATOMIC, bare, CONST, qualifiersOf, VOLATILE } from '../../c/types/types.js';
import { ANYTHING, type CallGraph, LIBRARY, POINTED_TO, SOME_MEMBER, type Summary } from './call-graph.js';
import { areApart, isObject, mayLieInUnion, targetsOf } from './objects.js';

export { isObject };

/** One more object besides those of `CallGraph`, which each volatile access reads and writes. */
const DEVICE = '!';

/** What evaluating an expression does. `calls` has statement expressions too. */
interface Footprint {
  readonly reads: readonly Expression[];
  readonly calls: readonly Expression[];
  readonly stores: readonly Expression[];
  readonly isVolatile: boolean;
}

const NOTHING: Footprint = { reads: [], calls: [], stores: [], isVolatile: false };
const UNKNOWN: Pick<Summary, 'reads' | 'writes'> = { reads: true, writes: new Set([ANYTHING]) };
/** What is left of a library's function, once the objects that it is pointed to count as stored into. */
const OWN_STATE: typeof UNKNOWN = { reads: true, writes: new Set([LIBRARY]) };
/** A footprint with more parts than this stops growing, and interferes with everything. */
const LARGEST = 200;

const sizeOf = ({ reads, calls, stores }: Footprint): number => reads.length + calls.length + stores.length;

function joined(parts: readonly Footprint[]): Footprint {
  const some = parts.filter((part) => part !== NOTHING);
  if (some.length < 2) return some[0] ?? NOTHING;
  return (
    some.find((part) => sizeOf(part) > LARGEST) ?? {
      reads: some.flatMap(({ reads }) => reads),
      calls: some.flatMap(({ calls }) => calls),
      stores: some.flatMap(({ stores }) => stores),
      isVolatile: some.some(({ isVolatile }) => isVolatile),
    }
  );
}

function calleeOf(call: Call): string | undefined {
  const callee = withoutGroups(call.callee);
  const isNamed = callee.kind === 'name' && (callee.refers === 'function' || callee.refers === 'undeclared');
  return isNamed ? callee.name : undefined;
}

export class Effects {
  private readonly known = new Map<Expression, Footprint>();
  private readonly uses = new Map<Expression, readonly Use[]>();
  private readonly escaping = new Map<string, boolean>();
  private mayEscape: ((name: string) => boolean) | undefined;
  private readonly symAt = (position: number): Sym => this.site.excerpt.syms[position - this.site.excerpt.offset] ?? 0;
  private readonly textAt = (position: number): string => this.graph.outline.sources.spelling(this.symAt(position));

  constructor(
    private readonly site: Site,
    private readonly graph: CallGraph,
  ) {}

  /** Whether the order of two values matters. It does for two calls that only read, since they may read a device. */
  interfere(a: Expression, b: Expression): boolean {
    const [left, right] = [this.ofValue(a), this.ofValue(b)];
    const reads = ({ calls }: Footprint): boolean => calls.some((call) => this.summaryOf(call).reads);
    return this.clash(left, right) || (left.calls.length > 0 && right.calls.length > 0 && reads(right) && reads(left));
  }

  /** Whether it matters if the object is found before the value is computed, or after. */
  addressInterferes(object: Expression, value: Expression): boolean {
    return this.clash(this.ofAddress(object), this.ofValue(value));
  }

  /** Whether evaluating `other` may change the value of the object. */
  changes(other: Expression, object: Expression): boolean {
    return this.disturbs(this.ofValue(other), { ...NOTHING, reads: [withoutGroups(object)] });
  }

  /** Whether it makes no difference how often the expression is evaluated. A call that reads may read a device. */
  isPure(node: Expression): boolean {
    const footprint = this.ofValue(node);
    if (footprint.isVolatile || footprint.stores.length > 0 || sizeOf(footprint) > LARGEST) return false;
    return footprint.calls.map((call) => this.summaryOf(call)).every(({ reads, writes }) => !reads && !writes.size);
  }

  private clash(a: Footprint, b: Footprint): boolean {
    return this.disturbs(a, b) || this.disturbs(b, a);
  }

  /** Whether `writer` may change something that `other` reads or changes. */
  private disturbs(writer: Footprint, other: Footprint): boolean {
    if (other === NOTHING || writer.calls.length + writer.stores.length + Number(writer.isVolatile) === 0) return false;
    if (sizeOf(writer) > LARGEST || sizeOf(other) > LARGEST) return true;
    const objects = [...other.reads, ...other.stores];
    const used = objects.flatMap((object) => this.overlapsOf(object, false));
    if (other.isVolatile) used.push(DEVICE);
    if (used.length + other.calls.length === 0) return false;
    // A call may use any variable.
    const isNear = (target: Expression) => other.calls.length > 0 || objects.some((each) => !areApart(target, each));
    const stored = writer.stores.filter(isNear).flatMap((object) => this.overlapsOf(object, true));
    const summaries = writer.calls.map((call) => this.summaryOf(call));
    if (writer.isVolatile) stored.push(DEVICE);
    const isWritten = (object: string): boolean =>
      stored.includes(object) || summaries.some(({ writes }) => writes.has(object) || writes.has(ANYTHING));
    if (used.some(isWritten) || (other.isVolatile && summaries.some(({ reads }) => reads))) return true;
    if (isWritten(POINTED_TO) && used.some((object) => this.graph.isPointedTo(object))) return true;
    const writes = stored.length > 0 || summaries.some(({ writes }) => writes.size > 0);
    return writes && other.calls.map((call) => this.summaryOf(call)).some(({ reads, writes }) => reads || writes.size);
  }

  private summaryOf(node: Expression): Pick<Summary, 'reads' | 'writes'> {
    if (node.kind !== 'call') return this.graph.ofUses(this.usesIn(node));
    const name = calleeOf(node);
    return name === undefined ? UNKNOWN : this.storesThroughArguments(node) ? OWN_STATE : this.graph.ofCall(name);
  }

  private storesThroughArguments(node: Call): boolean {
    return this.graph.reachOfLibrary(calleeOf(node) ?? '') === 'arguments';
  }

  /** The names, as in `CallGraph`, whose change changes the object. With `stored`, those that a store into it changes. */
  private overlapsOf(object: Expression, stored: boolean): string[] {
    let root = object;
    while (root.kind === 'access' && !root.arrow) root = withoutGroups(root.operand);
    if (root.kind === 'name' && qualifiersOf(root.type) & CONST && !(qualifiersOf(root.type) & VOLATILE)) return [];
    if (root.kind === 'name' && root.refers === 'automatic' && !this.escapes(root.name)) return [];
    const isWhole = bare(object.type).kind === 'record';
    if (object.kind === 'name') {
      const { name, refers } = object;
      const own = refers === 'automatic' ? [POINTED_TO, name] : stored ? this.graph.changedWith(name) : [name];
      return isWhole ? [...own, SOME_MEMBER] : own;
    }
    if (object.kind !== 'access') return stored ? [POINTED_TO] : [POINTED_TO, SOME_MEMBER];
    const member = `.${this.textAt(object.last)}`;
    if (stored) return this.graph.changedWith(member);
    const operand = withoutGroups(object.operand);
    const isShared = isWhole || mayLieInUnion(object, this.textAt);
    const outer = object.arrow || !isObject(operand) ? [] : this.overlapsOf(operand, false);
    return [member, POINTED_TO, ...outer.filter((name) => name !== SOME_MEMBER), ...(isShared ? [SOME_MEMBER] : [])];
  }

  private ofValue(node: Expression): Footprint {
    return cached(this.known, node, () => this.trace(node));
  }

  private trace(node: Expression): Footprint {
    const stores = (target: Expression): Footprint =>
      joined([this.ofValue(target), { ...NOTHING, stores: [withoutGroups(target)] }]);
    if (node.kind === 'unary' && node.operator === '&') return this.ofAddress(node.operand);
    if (node.kind === 'increment') return stores(node.operand);
    if (node.kind === 'va-arg') return { ...stores(node.list), isVolatile: true };
    if (node.kind === 'assignment') return joined([stores(node.left), this.ofValue(node.right)]);
    if (isObject(node)) {
      const { kind } = bare(node.type);
      const isVolatile = (qualifiersOf(node.type) & (VOLATILE | ATOMIC)) !== 0;
      const address = this.ofAddress(node);
      return kind === 'array' || kind === 'function'
        ? address
        : joined([address, { ...NOTHING, reads: [node], isVolatile }]);
    }
    const targets = node.kind === 'call' && this.storesThroughArguments(node) ? targetsOf(node) : [];
    const own =
      node.kind === 'call' || node.kind === 'statements' ? { ...NOTHING, calls: [node], stores: targets } : NOTHING;
    return joined([own, ...operandsOf(node).map((operand) => this.ofValue(operand))]);
  }

  /** What it takes to find an object without reading it: for `a[i++]`, a read of `i` and a store into it. */
  private ofAddress(object: Expression): Footprint {
    const node = withoutGroups(object);
    if (node.kind === 'access' && !node.arrow) return this.ofAddress(node.operand);
    return isObject(node) ? joined(operandsOf(node).map((operand) => this.ofValue(operand))) : this.ofValue(node);
  }

  /** Whether other code can change a variable of this function: through its address, or by being nested in it. */
  private escapes(name: string): boolean {
    return this.site.nests || cached(this.escaping, name, () => (this.mayEscape ??= this.escapeTest())(name));
  }

  private escapeTest(): (name: string) => boolean {
    const { site, textAt } = this;
    const { outline, addresses } = this.graph;
    const operands = groupBy(afterAmpersands(site, textAt), textAt);
    const statementAt = outline.statementsOfOutput(site, this.symAt);
    const isAddressed = (at: number): boolean =>
      statementAt(at).some((node) => [accessesAt(node, () => false)].flat().some((use) => mayTakeAddress(use, at)));
    // A pass over another configuration skips the statements that were read before, such as `watch(&n);`.
    const piece = site.reading.rank === NAMED ? undefined : outline.pieceAt(visibleToken(site.excerpt, site.last));
    // `({ n++; })` counts as a call, and one that can change the variables of this function.
    const escaped = new Set<string>();
    forEachExpression(site, (node) => {
      for (const { kind, variable, first, last } of node.kind === 'statements' ? this.usesIn(node) : []) {
        if (kind === 'write' && variable !== undefined) escaped.add(textAt(variable));
        if (kind === 'unknown') for (const position of tokensFrom(first, last + 1)) escaped.add(textAt(position));
      }
    });
    return (name) =>
      escaped.has(name) || !!operands.get(name)?.some(isAddressed) || (!!piece && addresses.isTakenIn(piece, name));
  }

  private usesIn(node: Expression): readonly Use[] {
    return cached(this.uses, node, () => this.graph.outline.usesOfOutput(node, this.symAt));
  }
}
