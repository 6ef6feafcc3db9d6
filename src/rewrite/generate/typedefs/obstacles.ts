/** Finds the bases that a struct cannot hold, or would hold with another size, alignment or meaning. */
import type { DiagnosticId } from '../../../base/diagnostics/index.js';
import { inheritedAttributes, isAlignment } from '../../../c/parse/attributes.js';
import {
  ATOMIC,
  type Attribute,
  bare,
  type CType,
  type TypedefShape,
  qualifiersOf,
  type Typedef,
} from '../../../c/types/types.js';
import { ancestry } from '../../../decide/mixes/domains.js';
import type { Target } from '../../../project/model.js';
import { declaratorOf } from './locate.js';

export interface Obstacle {
  readonly id: DiagnosticId;
  /** Completes a sentence that starts with the type's name. */
  readonly reason: string;
  /** Whether a struct of such a base compiles all the same. */
  readonly compiles?: boolean;
}

const unsupported = (reason: string): Obstacle => ({ id: 'unsupported-base', reason });
const altered = (reason: string): Obstacle => ({ ...unsupported(reason), compiles: true });

/** In bytes; undefined for an aggregate. */
export function scalarSize(type: CType, target: Target): number | undefined {
  const base = bare(type);
  if (base.kind === 'integer') return Math.ceil(base.bits / 8);
  if (base.kind === 'pointer') return target.pointer;
  if (base.kind !== 'floating') return undefined;
  return (base.precision <= 24 ? 4 : base.precision <= 53 ? 8 : target.longDouble) * (base.complex ? 2 : 1);
}

function sizeOf(type: CType, target: Target): number | undefined {
  const base = bare(type);
  return base.kind === 'array' ? (sizeOf(base.of, target) ?? NaN) * (base.length ?? NaN) : scalarSize(type, target);
}

function isUnlikeItsStruct(type: CType, target: Target): boolean {
  const base = bare(type);
  if (base.kind === 'array') return isUnlikeItsStruct(base.of, target);
  const part = base.kind === 'floating' ? { ...base, complex: false } : base;
  return target.unlikeStructs.includes(scalarSize(part, target) ?? 0);
}

/** The attributes that mean the same when they are on the type of the member, or that can be lost without harm. */
const STAYS_WITH_BASE = new RegExp(
  '^(align(ed|_value)?|mode|packed|may_alias|(maybe_)?unused|used|visibility|dll(im|ex)port|annotate|bitwise|nodebug|' +
    'flag_enum|enum_extensibility|btf_\\w+|swift_\\w+|objc_\\w+|_Nullable|__ptr32|nonnull|returns_nonnull|noreturn|const|' +
    'format(_arg)?|alloc_(size|align)|access|sentinel|warn_unused_result|nothrow|nocf_check|regparm|pcs|interrupt|' +
    '(std|fast|this|vector|long_|short_)call|cdecl|(ms|sysv)_abi|capability|lockable)$',
);

export function obstacleOf(
  { name, type, attributes }: Typedef,
  shape: TypedefShape,
  target: Target,
  isWeakElsewhere: boolean,
): Obstacle | undefined {
  const base = bare(type);
  if (base.kind === 'void') return unsupported('is void, which has no values to wrap');
  if (base.kind === 'unknown' && ancestry(type).some(({ name }) => name.endsWith('va_list')))
    return unsupported('is a va_list, which only the macros of <stdarg.h> may handle');
  if (base.kind === 'function') return unsupported('is a function type, which a struct cannot hold');
  if (qualifiersOf(type) & ATOMIC) return altered('is atomic, and a member of an atomic struct cannot be accessed');
  // A length is also undefined if its expression could not be evaluated, so look for `[]`.
  const mayBeUnbounded = type.kind === 'named' || shape.tokens[declaratorOf(shape, name).nameAt + 2]?.text === ']';
  if (base.kind === 'array' && base.length === undefined && mayBeUnbounded)
    return unsupported('is an array of unknown size, which a struct cannot hold');
  if (base.kind === 'record') {
    if (shape.body && !isWeakElsewhere)
      return { id: 'already-distinct', reason: `defines its own ${base.structure.keyword}, so it is distinct already` };
    const last = base.structure.members?.at(-1)?.type;
    if (last?.kind === 'array' && last.length === undefined)
      return unsupported('ends in a flexible array member, so another struct cannot hold it');
  }
  if ((base.kind === 'record' || base.kind === 'integer') && !shape.complete)
    return unsupported('names a type that is still incomplete here, which a struct cannot hold');

  const lost = attributes.find(({ name }) => !STAYS_WITH_BASE.test(name));
  if (lost) return altered(`has the attribute ${lost.name}, which a struct would not keep`);
  const size = sizeOf(type, target);
  if (isUnlikeItsStruct(type, target))
    return {
      id: 'struct-layout',
      reason: "would have another size or alignment as a struct, under this build's flags",
      compiles: true,
    };
  const fits = ({ alignment }: Attribute): boolean => alignment === 1 || (size ?? NaN) % (alignment ?? NaN) === 0;
  if (![...attributes, ...inheritedAttributes(type)].filter(isAlignment).every(fits))
    return altered('may be aligned to more than its size, so that a struct of it would be larger');
  return undefined;
}
