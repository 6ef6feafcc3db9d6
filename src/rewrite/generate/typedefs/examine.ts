/** Decides whether one declarator of a typedef can be replaced by a block. */
import type { Sources, SourceToken } from '../../../c/lex/provenance.js';
import type { Typedef } from '../../../c/types/types.js';
import type { Project } from '../../../project/model.js';
import { type BaseKind, commonKind, kindOf } from '../kinds.js';
import { textOf } from '../text.js';
import { type Base, baseOf } from './base.js';
import { locate, type TypedefText } from './locate.js';
import { type Obstacle, obstacleOf } from './obstacles.js';

/** One declarator of a type that is not yet migrated. */
export interface Weak {
  readonly declaration: TypedefText;
  /** What it means in each configuration. */
  readonly variants: readonly Typedef[];
  readonly kind: BaseKind;
  /** With any tracked type in it still under its own name. */
  readonly base: Base;
  /** Whether the base is beyond the standard in force, so that each time it is spelled may draw a warning. */
  readonly isExtension: boolean;
}

/**
 * `assumed` is the kind to take for a base that is not known. `isWeakElsewhere` tells that another declaration of the
 * name defines no struct. The uses are shared with that one, so even a checking build's own struct gets a block.
 */
export function examine(
  project: Project,
  sources: Sources,
  variants: readonly Typedef[],
  assumed: BaseKind | undefined,
  isWeakElsewhere: boolean,
): Weak | (Obstacle & { at?: SourceToken }) {
  const typedef = variants[0]!;
  const { shape } = typedef;
  const origin = shape?.tokens[0]!.origin;
  const file = sources.file(origin ?? typedef.nameToken);
  if (!typedef.owned || !file.owned)
    return { id: 'foreign-typedef', reason: `is declared outside the project, in ${file.display}` };
  if (!shape) return { id: 'unreadable-typedef', reason: 'has a declaration that could not be parsed' };
  const declaration = locate(sources, typedef, shape);
  if (declaration === 'macro')
    return { id: 'macro-typedef', reason: 'is declared by a macro that does more with its name', at: origin };
  if (declaration === 'scattered')
    return { id: 'unreadable-typedef', reason: 'has a declaration that is spread over #if arms or files' };

  const { target, standard } = project.optionsFor(file.path).compiler;
  let kind: BaseKind | undefined;
  for (const variant of variants) {
    const obstacle = obstacleOf(variant, variant.shape ?? shape, target, isWeakElsewhere);
    if (obstacle) return obstacle;
    const own = kindOf(variant.type) ?? assumed;
    if (!own) return { id: 'unknown-base', reason: 'has a base type that no header declares' };
    kind = commonKind(kind ?? own, own);
    if (!kind) return { id: 'unsupported-base', reason: 'is an array in some configurations only' };
  }
  const base = baseOf(sources, declaration, typedef, ({ name }) => name);
  const shared = declaration.staysInPlace && (base?.qualifiers || (base?.edits.length && shape.declarators.length > 1));
  if (!base || shared)
    return { id: 'unreadable-typedef', reason: 'has a qualifier or a strong type that cannot be parted from its base' };
  const words = textOf(shape.tokens);
  const isExtension =
    /\b(__int128|_Float\d+x?)\b/.test(words) ||
    (standard === 1989 && /\blong .*long\b|\b_(Bool|Complex)\b/.test(words));
  return { declaration, variants, kind: kind!, base, isExtension };
}
