/** Restores the calls of generated functions as the parser makes them, and takes that back where nothing depends on it. */
import { cached } from '../../base/collections.js';
import { type Excerpt, hostOf, type Macro, type SourceToken } from '../../c/lex/provenance.js';
import { textsOf } from '../../c/outline/tree.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Access, Binary, Call, Expression, Item, Unary } from '../../c/syntax/syntax.js';
import { childrenOf, forEachIn, withoutGroups } from '../../c/syntax/walk.js';
import { compatible, isArithmetic, migratedTypedef } from '../../c/types/derive.js';
import type { Platform } from '../../c/types/platform.js';
import { bare, type Typedef } from '../../c/types/types.js';
import { convert } from '../../c/typing/fold.js';
import { binary, unary } from '../../c/typing/operators.js';
import { isSource } from '../../project/files/languages.js';
import type { GeneratedFunction, GeneratedFunctions } from './functions.js';
import { computesAlike } from './readings.js';
import { type Restoration, restorations } from './restoration.js';
import { handOnStrong, keepStrong, strongTypeOf } from './strong-uses.js';
import { type TypedName, typedNameOf } from './typed-names.js';

export interface Migrated {
  readonly functions: GeneratedFunctions;
  readonly isGenerated: (token: SourceToken) => boolean;
  /** Those that the unit has declared so far. */
  readonly typedefs: () => readonly Typedef[];
}

export class Restorer {
  private readonly typedNames = new Map<Macro, TypedName | undefined>();
  /** Whether the present construct has anything to settle. */
  private isNeeded = false;

  constructor(
    private readonly stream: UnitStream,
    private readonly platform: Platform,
    private readonly migrated: Migrated,
  ) {}

  isGenerated(name: string): boolean {
    return this.migrated.functions.get(name) !== undefined;
  }

  noteMember(): void {
    this.isNeeded = true;
  }

  call(node: Call): Call {
    const called = node.callee.kind === 'name' ? this.migrated.functions.get(node.callee.name) : undefined;
    if (!called || node.arguments.length === 0) return node;
    const token = this.stream.spelledAt(node.first);
    const macro = this.stream.sources.macroAt(token);
    if (!macro) return node;
    this.isNeeded = true;
    return called.does === 'wrap' ? this.wrap(node, called, macro, token) : this.operation(node, called, macro);
  }

  /** Called when a construct has ended, since only then is it known how each value is used. */
  settle(items: readonly Item[], excerpt: Excerpt): void {
    if (!this.isNeeded) return;
    this.isNeeded = false;
    for (const item of items) {
      forEachIn(item, (node) => node.kind === 'access' && node.member === 'wrapped' && this.member(node, excerpt));
      handOnStrong(item, this.platform);
      const found: Restoration[] = [];
      forEachIn(item, (node) => found.push(...[restorations.get(node) ?? []].flat()));
      if (found.length > 0 && !computesAlike(item, this.platform)) for (const each of found) each.isAlike = false;
    }
  }

  private wrap(node: Call, { type }: GeneratedFunction, macro: Macro, token: SourceToken): Call {
    const { migrated, stream } = this;
    const [operand] = node.arguments as [Expression];
    const strong = node.signature?.returns;
    const isOwn = !migrated.isGenerated(token);
    const name = isOwn && cached(this.typedNames, macro, () => typedNameOf(macro, migrated.functions, stream.sources));
    // `#define NOW T_(clock())` was a cast, since only a constant gets the type without one.
    const isConstant = operand.value !== undefined || withoutGroups(operand).kind === 'cast';
    if (name && name.wrap === token && (name.isVerbatim || isConstant)) {
      // A null pointer with its cast serves wherever a `0` did.
      const isCast = name.isCast || (name.isUnsure && strong !== undefined && bare(strong).kind === 'pointer');
      const meant = isCast && strong ? bare(strong) : operand.type;
      const isUnsure = name.isUnsure && strong !== undefined && !compatible(meant, strong);
      const restored = { ...node, type: meant, value: convert(operand.value, meant) };
      const parts = { name: { ...name, isCast, isUnsure }, staysStrong: false };
      return this.record(restored, { kind: 'name', type, strong, isKnown: !isUnsure, isAlike: true, ...parts });
    }
    // The result of `scale_T(x, 2)` was not converted before the migration.
    if (!isOwn && holdsOperation(operand)) {
      const parts = { operator: undefined, operands: [operand], compiles: false, isWritten: false };
      const restored = { ...node, type: operand.type };
      return this.record(restored, { kind: 'operation', type, strong, isKnown: false, isAlike: true, ...parts });
    }
    return this.record(node, { kind: 'conversion', type, strong, isKnown: true, isAlike: true });
  }

  private operation(node: Call, called: GeneratedFunction, macro: Macro): Call {
    const { platform } = this;
    const { type } = called;
    const strong = node.signature?.parameters[0];
    const operator = called.does === 'operate' ? called.operator : undefined;
    const operands = node.arguments.map((each) => (operator ? unwrapped(each) : each));
    if (!operands.every((each) => isArithmetic(bare(each.type)))) return node;
    const isPassed = (each: Expression): boolean => strongTypeOf(each) !== type && this.isFromOutside(each, macro);
    const isWider = (each: Expression): boolean =>
      strong !== undefined &&
      migratedTypedef(node.type) !== undefined &&
      compatible(platform.common(strong, each.type), platform.promoted(strong)) === false &&
      this.isFromOutside(each, macro);
    const compiles = strong !== undefined && !node.arguments.some(isPassed);
    const isLoose = (each: Expression, i: number): boolean =>
      each !== node.arguments[i] || (restorations.has(withoutGroups(each)) && !isUnsureName(each));
    const onlyNames = operands.every(isLoose) && operands.some((each) => isName(each));
    const isInherited = operands.some((each) => restorations.get(withoutGroups(each))?.kind === 'operation');
    if (compiles && !onlyNames && !isInherited && !operands.some(isWider)) return node;

    const { type: meant, value } = this.applied(operator, operands);
    const isWritten = operator !== '?' && !this.migrated.isGenerated(macro.nameToken);
    const isVerbatim = called.does === 'unwrap' && called.isTransparent && !isSource(macro.file.path);
    const isKnown = isWritten && (!strong || isVerbatim || this.hasTwinWithoutCast(macro));
    const parts = { operator, operands, compiles, isWritten };
    const restored = { ...node, type: meant, value: compiles ? undefined : value };
    return this.record(restored, { kind: 'operation', type, strong, isKnown, isAlike: true, ...parts });
  }

  private applied(operator: string | undefined, [left, right]: readonly Expression[]) {
    const { platform } = this;
    if (!operator) return { type: bare(left!.type), value: left!.value };
    if (!right) return unary(platform, operator as Unary['operator'], left!.first, left!);
    if (operator === '?') return { type: platform.common(left!.type, right.type), value: undefined };
    return binary(platform, operator as Binary['operator'], left!, right);
  }

  /** `(x).value` or `T_member(x)`. In the scalar form the latter is just `x`, so that is what it stands for. */
  private member(node: Access, { frames, offset }: Excerpt): void {
    const { operand } = node;
    const type = strongTypeOf(operand);
    const own = hostOf(frames[node.last - offset]!);
    const isGenerated = own.kind === 'body' && this.migrated.isGenerated(own.macro.nameToken);
    const host = isGenerated ? hostOf(own.parent) : own;
    if (node.arrow || !isArithmetic(bare(operand.type))) return;
    if (host.kind === 'file' || (type && !isName(operand)) || !this.isFromOutside(operand, host.macro))
      return keepStrong(operand, type, this.platform);
    const isKnown = isGenerated || this.hasTwinWithoutCast(host.macro);
    const parts = { operator: undefined, operands: [operand], compiles: type !== undefined, isWritten: true };
    const owner = this.ownerOfMember(node, isGenerated ? own.macro.name : undefined);
    if (owner) restorations.set(node, { kind: 'operation', ...owner, isKnown, isAlike: true, ...parts });
  }

  /** `T_member` names its type. `.value` does not, so a type is taken whose base differs from the operand's, if any does. */
  private ownerOfMember({ operand, last }: Access, macro: string | undefined) {
    const member = this.stream.sources.spelling(this.stream.sym(last));
    const all = this.migrated.typedefs().filter((typedef) => typedef.member === member);
    const [named] = all.filter(({ name }) => macro?.startsWith(name)).sort((a, b) => b.name.length - a.name.length);
    const typedef = named ?? all.find(({ type }) => !compatible(type, operand.type)) ?? all[0];
    return (
      typedef && { type: typedef.name, strong: { kind: 'named', typedef, slot: undefined, qualifiers: 0 } as const }
    );
  }

  private isFromOutside({ first, last }: Expression, { bodyStart, bodyEnd }: Macro): boolean {
    for (let at = first; at <= last; at++) {
      const token = this.stream.spelledAt(at);
      if (token < bodyStart || token >= bodyEnd) return true;
    }
    return false;
  }

  /** A twin is the macro as it was, so one that casts to no base shows that the macro did not. */
  private hasTwinWithoutCast({ name }: Macro): boolean {
    const { sources } = this.stream;
    const twins = sources.definitionsOf(`${name}_raw`);
    const casts = ({ bodyStart, bodyEnd }: Macro): boolean =>
      textsOf(sources, bodyStart, bodyEnd).some((word, i, all) => /_raw(_\d+)?$/.test(word) && all[i + 1] === ')');
    return twins.length > 0 && !twins.some(casts);
  }

  private record(node: Call, restoration: Restoration): Call {
    restorations.set(node, restoration);
    return node;
  }
}

/** The `2` of `T_(2)`, where the migration has wrapped an operand. */
function unwrapped(argument: Expression): Expression {
  const isWrap = argument.kind === 'call' && restorations.get(argument)?.kind === 'conversion';
  return isWrap ? argument.arguments[0]! : argument;
}

const isName = (node: Expression): boolean => restorations.get(withoutGroups(node))?.kind === 'name';
const isUnsureName = (node: Expression): boolean => isName(node) && !restorations.get(withoutGroups(node))!.isKnown;

const holdsOperation = (node: Expression): boolean =>
  restorations.get(node)?.kind === 'operation' || childrenOf(node).some(holdsOperation);
