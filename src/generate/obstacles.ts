/** The bases that a struct cannot stand in for. */
import { ATOMIC, bare, type CType, type Outline, qualifiersOf, type Typedef } from '../check/types.js';
import type { DiagnosticId } from '../diagnostics/index.js';
import type { Target } from '../project/model.js';

export interface Obstacle {
  readonly id: DiagnosticId;
  /** Follows the type's name. */
  readonly reason: string;
}

const unsupported = (reason: string): Obstacle => ({ id: 'unsupported-base', reason });

const namesVaList = (type: CType): boolean =>
  type.kind === 'named' && (type.typedef.name.endsWith('va_list') || namesVaList(type.typedef.type));

/** In bytes; undefined for an aggregate. */
export function scalarSize(type: CType, target: Target): number | undefined {
  const base = bare(type);
  if (base.kind === 'integer') return Math.ceil(base.bits / 8);
  if (base.kind === 'pointer') return target.pointer;
  if (base.kind !== 'floating') return undefined;
  return (base.precision <= 24 ? 4 : base.precision <= 53 ? 8 : target.longDouble) * (base.complex ? 2 : 1);
}

/** Where an attribute of this name is, outside any body. */
export function attributeAt({ tokens, body }: Outline, name: string): number | undefined {
  const at = tokens.findIndex(
    ({ text }, i) =>
      (text === name || text === `__${name}__`) &&
      /^[(,[:]/.test(tokens[i - 1]?.text ?? '') &&
      !(body && i > body.first && i < body.last),
  );
  return at < 0 ? undefined : at;
}

export function obstacleOf({ name, type }: Typedef, outline: Outline, target: Target): Obstacle | undefined {
  const base = bare(type);
  if (base.kind === 'void') return unsupported('is void, which has no values to wrap');
  if (base.kind === 'unknown' && namesVaList(type))
    return unsupported('is a va_list, which only the macros of <stdarg.h> may handle');
  if (base.kind === 'function') return unsupported('is a function type, which a struct cannot hold');
  if (qualifiersOf(type) & ATOMIC) return unsupported('is atomic, and a member of an atomic struct cannot be accessed');
  if (base.kind === 'array' && base.length === undefined && hasEmptyBounds(type, outline, name))
    return unsupported('is an array of unknown size, which a struct cannot hold');
  if (base.kind === 'record') {
    if (outline.body)
      return { id: 'already-distinct', reason: `defines its own ${base.structure.keyword}, so it is distinct already` };
    const last = base.structure.members?.at(-1)?.type;
    if (last?.kind === 'array' && last.length === undefined)
      return unsupported('ends in a flexible array member, so another struct cannot hold it');
  }
  if ((base.kind === 'record' || base.kind === 'integer') && !outline.complete)
    return unsupported('names a type that is still incomplete here, which a struct cannot hold');

  for (const attribute of ['vector_size', 'ext_vector_type', 'deprecated', 'unavailable'])
    if (attributeAt(outline, attribute) !== undefined)
      return unsupported(`has the attribute ${attribute}, which a struct would not keep`);
  const aligned = attributeAt(outline, 'aligned');
  const size = scalarSize(type, target);
  if (aligned !== undefined && size !== undefined && parseInt(outline.tokens[aligned + 2]?.text ?? '') > size)
    return unsupported('is aligned to more than its size, so a struct of it would be larger');
  return undefined;
}

/** A length may also be unknown because its expression could not be evaluated. */
function hasEmptyBounds(type: CType, { tokens, declarators }: Outline, name: string): boolean {
  const { nameAt } = declarators.find((declarator) => declarator.name === name)!;
  return type.kind === 'named' || tokens[nameAt + 2]?.text === ']';
}
