/** One type that spreads: its seeds, and which holders may take it. */
import { cached } from '../../base/collections.js';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { isArithmetic } from '../../c/types/derive.js';
import { ATOMIC, bare, type CType, qualifiersOf } from '../../c/types/types.js';
import type { Project } from '../../project/model.js';
import { ancestry, hasMeaning, isEnum } from '../mixes/domains.js';
import { type Bases, spellUnqualified } from './bases.js';
import type { Standing } from './choose.js';
import { SHARED_SIGNATURE } from './flows.js';
import type { DeclaredHolder, Holder, Seed } from './model.js';
import type { Visibility } from './visibility.js';

export interface SpreadingType {
  readonly name: string;
  /** The typedef, or for a new type the base that it will have. */
  readonly type: CType;
  readonly seeds: readonly DeclaredHolder[];
  /** Undefined for a new type, which is declared wherever it is needed. */
  readonly visibility: Visibility | undefined;
}

export function findSeed(
  seed: Seed,
  declared: readonly DeclaredHolder[],
  project: Project,
  sources: SourceStore,
): DeclaredHolder {
  const file = project.read(seed.path);
  const lineOf = (token: number): number => sources.lineAt(file!, sources.start(token));
  const named = declared.filter(
    ({ name, token }) => name === seed.declaration && sources.file(token).path === file?.path,
  );
  const found = named.find(
    ({ token, text }) => lineOf(text?.type[0] ?? token) <= seed.line && seed.line <= lineOf(token),
  );
  if (found) return found;
  const away = (line: number): number => Math.abs(line - seed.line);
  const [nearest] = named.map(({ token }) => lineOf(token)).sort((a, b) => away(a) - away(b));
  const hint = nearest ? `; the nearest is on line ${nearest}` : '';
  const message = file?.owned
    ? `${file.display}:${seed.line} declares no number named ${seed.declaration}${hint}`
    : `${file?.display ?? seed.path} is not one of the project's C files`;
  throw new Failure(diagnostic('bad-seed', message));
}

export function canSpread({ type }: SpreadingType): boolean {
  const shape = bare(type);
  return isArithmetic(shape) && !(shape.kind === 'integer' && shape.enumeration);
}

/** `tracked` are all the types of the run, and `refused` says why some holders are to stay as they are. */
export function standingsFor(
  { name, type: base, seeds, visibility }: SpreadingType,
  tracked: readonly string[],
  refused: ReadonlyMap<Holder, Standing>,
  bases: Bases,
): (holder: Holder) => Standing {
  const root = bases.rootOf(base);
  const ancestors = ancestry(base).map((typedef) => typedef.name);
  const standingOf = (holder: Holder): Standing => {
    const { type, text, obstacle, hidden } = holder;
    if (!type) return 'free';
    for (const typedef of ancestry(type)) {
      // A function may have a typedef of its own by this name.
      if (typedef.name === name) return typedef.tracked || typedef.generated ? 'strong' : 'other';
      if (typedef.generated || tracked.includes(typedef.name)) return 'other';
      if (ancestors.includes(typedef.name)) break;
      if (hasMeaning(typedef) || isEnum(typedef)) return 'other';
    }
    if (refused.has(holder)) return refused.get(holder)!;
    if (bases.rootOf(type) !== root) {
      const [own, wanted] = [spellUnqualified(bare(type)), spellUnqualified(bare(base))];
      if (own === wanted)
        return { obstacle: `in another build, ${spellUnqualified(type)} may not be the base of ${name}` };
      return { obstacle: `that would change its range, from that of ${own} to that of ${wanted}` };
    }
    if (obstacle !== undefined || !text) return { obstacle: obstacle ?? SHARED_SIGNATURE };
    if (qualifiersOf(type) & ATOMIC) return { obstacle: 'atomic operations work on scalars' };
    if (hidden?.has(name)) return { obstacle: `${name} means something else here` };
    if (visibility?.isAt(text.type[0]) === false) return { obstacle: `${name} may not be declared here` };
    return seeds.includes(holder as DeclaredHolder) ? 'seed' : 'free';
  };
  const known = new Map<Holder, Standing>();
  return (holder) => cached(known, holder, () => standingOf(holder));
}
