/**
 * Warns of each plain variable, member or call that new code gives to a migrated type. The compiler has rejected that,
 * and catching up would hide what may be the very mistake that the type is there for:
 *
 *     int seek(track_t track);
 *     seek(sector);              =>  seek(track_t_(sector));
 */
import { diagnostic, type Diagnostic, type Place } from '../../base/diagnostics/index.js';
import { hostOf, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import type { Expression, Item } from '../../c/syntax/syntax.js';
import { forEachIn, withoutGroups } from '../../c/syntax/walk.js';
import { trackedTypedef } from '../../c/types/derive.js';
import { bare, CONST, type CType, qualifiersOf, type Typedef } from '../../c/types/types.js';
import type { MixPolicy } from '../../decide/mixes/model.js';
import { isMigrated, pointeeOf } from '../../decide/strong.js';
import { restorations } from '../../read/migrated/restoration.js';
import { forEachConversion } from '../../read/migrated/strong-uses.js';
import type { Decisions } from '../decisions.js';
import type { Ballot } from '../votes/votes.js';

const COMPARISONS = new Set(['<', '<=', '>', '>=', '==', '!=']);
/** In `t * n` the `n` is a factor, and no value of the type. */
const SCALING = new Set(['*', '/', '%', '<<', '>>']);

function isNamed(type: CType, name: string): boolean {
  return type.kind === 'named' && (type.typedef.name === name || isNamed(type.typedef.type, name));
}

/** The operands that an expression's value is made of. Undefined if it is read from somewhere. */
function partsOf(node: Expression): readonly Expression[] | undefined {
  switch (node.kind) {
    case 'name':
    case 'access':
    case 'subscript':
    case 'call':
    case 'va-arg':
      return undefined;
    case 'unary':
      return node.operator === '*' ? undefined : node.operator === '!' || node.operator === '&' ? [] : [node.operand];
    case 'group':
    case 'increment':
    case 'cast':
      return [node.operand];
    case 'assignment':
      return [node.left];
    case 'conditional':
      return [node.then ?? node.condition, node.otherwise];
    case 'statements':
      return node.result ? [node.result] : [];
    case 'binary':
      if (COMPARISONS.has(node.operator) || node.operator === '&&' || node.operator === '||') return [];
      return node.operator === ',' ? [node.right] : [node.left, node.right];
    default:
      return [];
  }
}

class Finder {
  constructor(private readonly decisions: Decisions) {}

  /** Each plain value in the item, with the type that it meets. */
  inItem(item: Item): [Expression, string][] {
    const found: [Expression, string][] = [];
    const meets = (value: Expression, type: string | undefined): void => {
      if (type !== undefined) for (const plain of this.plainIn(value, type)) found.push([plain, type]);
    };
    forEachConversion(item, (value, target) => meets(value, this.migratedOf(target)?.name));
    forEachIn(item, (node) => {
      const restoration = restorations.get(node);
      if (node.kind === 'access' && restoration) meets(node.operand, restoration.type);
      else if (node.kind === 'assignment' && node.operator && !SCALING.has(node.operator))
        meets(node.right, this.migratedOf(node.left.type)?.name);
      else if (node.kind === 'binary' && COMPARISONS.has(node.operator)) {
        meets(node.left, this.structIn(node.right));
        meets(node.right, this.structIn(node.left));
      }
    });
    return found;
  }

  private migratedOf(type: CType): Typedef | undefined {
    const strong = this.decisions.declarations.strongOf(type);
    return strong && isMigrated(strong) ? strong : undefined;
  }

  /** The migrated type of a variable, member or call that goes into the value. */
  private structIn(node: Expression): string | undefined {
    if (node.kind === 'cast' || restorations.has(node)) return undefined;
    const parts = partsOf(node);
    return parts ? parts.map((part) => this.structIn(part)).find(Boolean) : this.migratedOf(node.type)?.name;
  }

  /** A value of another tracked type counts too, since that is reported as a mix. The base of another does not. */
  private comesFromType(node: Expression, type: string): boolean {
    const { names, survey } = this.decisions;
    if (trackedTypedef(node.type) || (node.kind === 'access' && restorations.has(node))) return true;
    // A member may have had to keep its base, as a bit-field does. A local variable can be given the type.
    if (node.kind === 'name' && node.refers === 'automatic') return false;
    const callee = node.kind === 'call' ? withoutGroups(node.callee) : undefined;
    if (callee?.kind === 'name' && survey.functions.get(callee.name)?.type === type) return true;
    const whole = node.kind === 'access' && node.member === 'wrapped' ? node.operand.type : undefined;
    const struct = whole && (pointeeOf(whole) ?? whole);
    return isNamed(node.type, names.spelling(type).raw) || (struct !== undefined && isNamed(struct, type));
  }

  private hasTypedPart(node: Expression, type: string): boolean {
    return this.comesFromType(node, type) || (partsOf(node) ?? []).some((part) => this.hasTypedPart(part, type));
  }

  private plainIn(node: Expression, type: string): Expression[] {
    const isNamedConstant = node.kind === 'name' && node.refers !== 'automatic' && qualifiersOf(node.type) === CONST;
    if (node.value !== undefined || isNamedConstant || this.comesFromType(node, type)) return [];
    const parts = partsOf(node);
    if (!parts) return bare(node.type).kind === 'unknown' ? [] : [node];
    const typed =
      node.kind === 'binary' && SCALING.has(node.operator) ? parts.filter((it) => this.hasTypedPart(it, type)) : [];
    return (typed.length > 0 ? typed : parts).flatMap((part) => this.plainIn(part, type));
  }
}

function describe(node: Expression): string {
  const callee = node.kind === 'call' ? withoutGroups(node.callee) : undefined;
  if (node.kind === 'name') return `'${node.name}'`;
  if (callee) return callee.kind === 'name' ? `the result of '${callee.name}'` : 'the result of this call';
  return node.kind === 'access' && typeof node.member === 'object' ? `the member '${node.member.name}'` : 'this value';
}

export function plainValues(ballots: readonly Ballot[], decisions: Decisions): Diagnostic[] {
  const finder = new Finder(decisions);
  const found = new Map<SourceToken, Diagnostic>();
  // A site that gets no edit compiles as it stands, so it hides no error.
  for (const { site, items } of ballots.filter(
    ({ edits, site }) => edits.byFrame.size > 0 && !site.reading.uncompiled,
  )) {
    for (const [node, type] of items.flatMap((item) => finder.inItem(item))) {
      const token = visibleToken(site.excerpt, node.first);
      // What a macro's body reads or calls is a name that the user did not write here.
      const isBrought = hostOf(site.excerpt.frames[node.first - site.excerpt.offset]!).kind === 'body';
      const subject = isBrought ? `a value in '${decisions.survey.sources.text(token)}'` : describe(node);
      const message = `${subject} is plain, and is used as ${type}`;
      const place = decisions.survey.sources.place(token);
      if (!found.has(token)) found.set(token, diagnostic('plain-value', message, place, { types: [type] }));
    }
  }
  return [...found].sort(([a], [b]) => a - b).map(([, each]) => each);
}

/** Under `--on-mix fail` a plain value refuses the run. One in a statement that is only migrated anew is no news. */
export function gradePlainValues(
  diagnostics: readonly Diagnostic[],
  onMix: MixPolicy['onMix'],
  wasMigrated?: (place: Place) => boolean,
): Diagnostic[] {
  return diagnostics.flatMap((each) => {
    if (each.id !== 'plain-value') return each;
    return wasMigrated?.(each.place!) ? [] : onMix === 'fail' ? { ...each, severity: 'error' as const } : each;
  });
}
