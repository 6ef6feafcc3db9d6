/** Sorts the tracked typedefs into those that have a block, those that will get one, and those that cannot. */
import { NAMED, SALVAGED } from '../../c/syntax/reading.js';
import type { Typedef } from '../../c/types/types.js';
import { type Diagnostic, diagnostic, type DiagnosticId, type Place } from '../../base/diagnostics/index.js';
import { groupBy } from '../../base/collections.js';
import type { Project } from '../../project/model.js';
import type { Survey, Unanalysed } from '../../read/model.js';
import { baseOf } from './base.js';
import { type TypedefText, locate } from './declaration.js';
import { unreadTypedefs } from './unread-typedefs.js';
import { type ExistingBlock, readBlock } from './existing.js';
import { commonKind, type BaseKind, kindOf } from './kinds.js';
import { GENERATOR, type Invocation, readHeader, readInvocation, type SharedHeader } from './macro.js';
import { obstacleOf } from './obstacles.js';
import { FORMAT, generatedRegions } from '../../project/files/regions.js';
import { staysInPlace } from './replace.js';

/** One declarator of a type that is not yet migrated. */
export interface Weak {
  readonly declaration: TypedefText;
  /** What it means in each configuration. */
  readonly variants: readonly Typedef[];
  readonly kind: BaseKind;
  /** Whether the base is beyond the standard in force, so that each time it is spelled may draw a warning. */
  readonly isExtension: boolean;
}

export interface TrackedType {
  readonly name: string;
  /** Every reading of every declaration, migrated or not. */
  readonly typedefs: readonly Typedef[];
  readonly weak: Weak[];
  readonly blocks: ExistingBlock[];
  readonly invocations: Invocation[];
}

export interface Inventory {
  /** In order of name. */
  readonly types: ReadonlyMap<string, TrackedType>;
  readonly header: SharedHeader | undefined;
  readonly refusals: Diagnostic[];
  /** The typedefs that cannot be migrated, and that no named build has. */
  readonly unanalysed: Unanalysed[];
}

export function takeInventory(project: Project, survey: Survey, requested: (name: string) => boolean): Inventory {
  const { sources } = survey;
  const refusals: Diagnostic[] = [];
  const refuse = (id: DiagnosticId, name: string, reason: string, place: Place): void => {
    const repeated = refusals.some((earlier) => earlier.id === id && earlier.types?.[0] === name);
    if (!repeated) refusals.push(diagnostic(id, `${name} ${reason}`, place, { types: [name] }));
  };

  const tracked = groupBy(
    survey.typedefs.map(({ typedef }) => typedef).filter((typedef) => typedef.tracked),
    ({ name }) => name,
  );
  const types = new Map<string, TrackedType>();
  for (const name of [...tracked.keys()].sort())
    types.set(name, { name, typedefs: tracked.get(name)!, weak: [], blocks: [], invocations: [] });
  for (const {
    typedef: { name, owned, nameToken },
    fileScope,
  } of survey.typedefs)
    if (!fileScope && owned && !types.has(name) && requested(name))
      refuse(
        'block-scope-typedef',
        name,
        'is declared inside a function, where its operations cannot be defined',
        sources.place(nameToken),
      );

  let header: SharedHeader | undefined;
  const declaring = [...tracked.values()]
    .flat()
    .filter(({ owned }) => owned)
    .map(({ nameToken }) => sources.file(nameToken).path);
  for (const path of new Set([...project.files, ...declaring])) {
    const file = project.read(path);
    for (const region of file ? generatedRegions(file.text) : []) {
      const type = types.get(region.subject);
      const place = { file: file!, offset: region.start };
      if (region.subject === GENERATOR) header ??= readHeader(file!, region);
      if (!type) continue;
      const block = region.format <= FORMAT ? readBlock(file!, region) : undefined;
      if (block) type.blocks.push(block);
      else if (region.format > FORMAT)
        refuse('unreadable-block', type.name, `has a block in the newer format v${region.format}`, place);
      else refuse('unreadable-block', type.name, 'has a generated block that no longer defines its struct', place);
    }
  }

  const unanalysed: Unanalysed[] = [];
  const ranks = new Map(survey.typedefs.map(({ typedef, reading }) => [typedef, reading.rank]));
  const rankOf = (typedef: Typedef): number => ranks.get(typedef) ?? SALVAGED;
  for (const type of types.values()) {
    if (header)
      type.invocations.push(
        ...sources.occurrencesOf(type.name).flatMap((token) => readInvocation(sources, type.name, token) ?? []),
      );
    const weak = [
      ...type.typedefs.filter(({ member }) => member === undefined),
      ...unreadTypedefs(survey, type.name, type.typedefs),
    ];
    // A base that only another platform's headers declare is taken to be of the same kind as here.
    const assumed = type.typedefs.map((typedef) => kindOf(typedef.type)).find((kind) => kind !== undefined);
    const left = [];
    for (const variants of groupBy(weak, ({ nameToken }) => nameToken).values()) {
      const rank = Math.max(...variants.map(rankOf));
      let found = examine(project, survey, variants, assumed);
      if (!('declaration' in found))
        found = examine(
          project,
          survey,
          variants.filter((each) => rankOf(each) === rank),
          assumed,
        );
      if ('declaration' in found) type.weak.push(found);
      else left.push({ ...found, rank, place: sources.place(found.at ?? variants[0]!.nameToken) });
    }
    const hasOther = type.weak.length + type.blocks.length + type.invocations.length > 0;
    for (const { id, reason, rank, place } of left) {
      if (rank === NAMED || !hasOther) refuse(id, type.name, reason, place);
      else unanalysed.push({ kind: 'arm', place, reason: `here ${type.name} ${reason}` });
    }
  }
  return { types, header, refusals, unanalysed };
}

function examine(
  project: Project,
  { sources }: Survey,
  variants: readonly Typedef[],
  assumed: BaseKind | undefined,
): Weak | { id: DiagnosticId; reason: string; at?: number } {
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
    const obstacle = obstacleOf(variant, variant.shape ?? shape, target);
    if (obstacle) return obstacle;
    const own = kindOf(variant.type) ?? assumed;
    if (!own) return { id: 'unknown-base', reason: 'has a base type that no header declares' };
    kind = commonKind(kind ?? own, own);
    if (!kind) return { id: 'unsupported-base', reason: 'is an array in some configurations only' };
  }
  const base = baseOf(sources, declaration, typedef, ({ name }) => name);
  const shared =
    staysInPlace(declaration) && (base?.qualifiers || (base?.patches.length && shape.declarators.length > 1));
  if (!base || shared)
    return { id: 'unreadable-typedef', reason: 'has a qualifier or a strong type that cannot be parted from its base' };
  const words = shape.tokens.map(({ text }) => text).join(' ');
  const isExtension =
    /\b(__int128|_Float\d+x?)\b/.test(words) ||
    (standard === 1989 && /\blong .*long\b|\b_(Bool|Complex)\b/.test(words));
  return { declaration, variants, kind: kind!, isExtension };
}
