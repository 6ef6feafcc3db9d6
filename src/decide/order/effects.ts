/** Whether the order of two expressions can matter: whether one may change what the other reads or changes. */
import { referenced } from '../../c/types/derive.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { ATOMIC, bare, CONST, qualifiersOf, VOLATILE } from '../../c/types/types.js';
import { operandsOf, withoutGroups } from '../../c/syntax/walk.js';
import { ANYTHING, type CallGraph, POINTED_TO, SOME_MEMBER, type Summary } from './call-graph.js';
import { Phrases } from './phrases.js';

/** Written by each access to a volatile object, and read by any function that may make one. */
const DEVICE = '!';

/** Objects are named as in `CallGraph`. */
interface Footprint {
  /** Finding what an object overlaps takes a search of the project, so it waits until something is written. */
  readonly reads: readonly Expression[];
  readonly calls: readonly Expression[];
  readonly stores: readonly Expression[];
  readonly isVolatile: boolean;
}

const NOTHING: Footprint = { reads: [], calls: [], stores: [], isVolatile: false };
const UNKNOWN: Pick<Summary, 'reads' | 'writes'> = { reads: true, writes: new Set([ANYTHING]) };
/** A larger footprint is cut short, and interferes with everything. */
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

export const isObject = (node: Expression): boolean =>
  node.kind === 'name'
    ? node.refers !== 'function' && node.refers !== 'enumerator'
    : node.kind === 'access' || node.kind === 'subscript' || (node.kind === 'unary' && node.operator === '*');

export class Effects {
  private readonly known = new Map<Expression, Footprint>();
  private readonly text: Phrases;
  private escaped: Set<string> | 'all' | undefined;

  constructor(
    private readonly site: Site,
    private readonly graph: CallGraph,
  ) {
    const { syms, offset } = site.excerpt;
    this.text = new Phrases(graph.sources, (at) => syms[at - offset]);
  }

  /** Two functions that only read count too, since what they read may be a device. */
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

  private clash(a: Footprint, b: Footprint): boolean {
    return this.disturbs(a, b) || this.disturbs(b, a);
  }

  private disturbs(writer: Footprint, other: Footprint): boolean {
    if (other === NOTHING || writer.calls.length + writer.stores.length + Number(writer.isVolatile) === 0) return false;
    if (sizeOf(writer) > LARGEST || sizeOf(other) > LARGEST) return true;
    const used = [...other.reads, ...other.stores].flatMap((object) => this.overlapsOf(object, false));
    if (other.isVolatile) used.push(DEVICE);
    if (used.length + other.calls.length === 0) return false;
    const stored = writer.stores.flatMap((object) => this.overlapsOf(object, true));
    const summaries = writer.calls.map((call) => this.summaryOf(call));
    if (writer.isVolatile) stored.push(DEVICE);
    const isWritten = (object: string): boolean =>
      stored.includes(object) || summaries.some(({ writes }) => writes.has(object) || writes.has(ANYTHING));
    if (used.some(isWritten) || (other.isVolatile && summaries.some(({ reads }) => reads))) return true;
    const writes = stored.length > 0 || summaries.some(({ writes }) => writes.size > 0);
    return writes && other.calls.map((call) => this.summaryOf(call)).some(({ reads, writes }) => reads || writes.size);
  }

  private summaryOf(node: Expression): Pick<Summary, 'reads' | 'writes'> {
    if (node.kind !== 'call') return this.graph.ofStatements(this.text, node.first + 1, node.last - 1);
    const callee = withoutGroups(node.callee);
    const isNamed = callee.kind === 'name' && (callee.refers === 'function' || callee.refers === 'undeclared');
    return isNamed ? this.graph.ofCall(callee.name) : UNKNOWN;
  }

  /** The names under which the object may be written; with `stored`, those that writing it changes. */
  private overlapsOf(object: Expression, stored: boolean): string[] {
    let root = object;
    while (root.kind === 'access' && !root.arrow) root = withoutGroups(root.operand);
    if (root.kind === 'name' && qualifiersOf(root.type) & CONST && !(qualifiersOf(root.type) & VOLATILE)) return [];
    if (root.kind === 'name' && root.refers === 'automatic' && !this.escapes(root.name)) return [];
    const word = this.text.word(object.last);
    const isWhole = bare(object.type).kind === 'record';
    if (object.kind === 'name') {
      const own = object.refers === 'automatic' ? [POINTED_TO, object.name] : this.graph.writesTo({ variable: word });
      return isWhole ? [...own, SOME_MEMBER] : own;
    }
    if (object.kind !== 'access') return stored ? [POINTED_TO] : [POINTED_TO, SOME_MEMBER];
    if (stored) return this.graph.writesTo({ member: word });
    const operand = withoutGroups(object.operand);
    const record = bare(object.arrow ? (referenced(operand.type) ?? operand.type) : operand.type);
    const isShared = isWhole || record.kind !== 'record' || record.structure.keyword === 'union';
    const outer = object.arrow || !isObject(operand) ? [] : this.overlapsOf(operand, false);
    return [
      `.${word.text}`,
      POINTED_TO,
      ...outer.filter((name) => name !== SOME_MEMBER),
      ...(isShared ? [SOME_MEMBER] : []),
    ];
  }

  private ofValue(node: Expression): Footprint {
    let footprint = this.known.get(node);
    if (!footprint) this.known.set(node, (footprint = this.trace(node)));
    return footprint;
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
    const own = node.kind === 'call' || node.kind === 'statements' ? { ...NOTHING, calls: [node] } : NOTHING;
    return joined([own, ...operandsOf(node).map((operand) => this.ofValue(operand))]);
  }

  private ofAddress(object: Expression): Footprint {
    const node = withoutGroups(object);
    if (node.kind === 'access' && !node.arrow) return this.ofAddress(node.operand);
    return isObject(node) ? joined(operandsOf(node).map((operand) => this.ofValue(operand))) : this.ofValue(node);
  }

  /** Whether other code can change a variable of this function: through its address, or by being nested in it. */
  private escapes(name: string): boolean {
    this.escaped ??= this.findEscaped();
    return this.escaped === 'all' || this.escaped.has(name);
  }

  private findEscaped(): Set<string> | 'all' {
    const { text, site } = this;
    const escaped = new Set<string>();
    for (let at = site.first, bodies = 0; at <= site.last; at++) {
      const { kind, text: spelling } = text.word(at);
      if (kind === '{' && text.kind(at - 1) === ')' && text.kind(text.partner(at - 1) - 1) === 'identifier')
        if (++bodies > 1) return 'all';
      if (kind === '{' && text.kind(at - 1) === '(')
        for (const name of this.graph.ofStatements(text, at, text.partner(at - 1)).writes) escaped.add(name);
      if (spelling !== '&' || (text.kind(at - 1) !== ')' && text.endsOperand(at - 1))) continue;
      const { variable } = text.lvalueAt(text.operandEnd(at));
      if (variable) escaped.add(variable.text);
    }
    return escaped;
  }
}
