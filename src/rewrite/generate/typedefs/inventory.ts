/** Sorts the tracked typedefs into those that have a block, those that will get one, and those that cannot. */
import { cached, groupBy } from '../../../base/collections.js';
import { type Diagnostic, diagnostic, type Place } from '../../../base/diagnostics/index.js';
import { NAMED, type Reading, SALVAGED } from '../../../c/syntax/reading.js';
import type { Typedef } from '../../../c/types/types.js';
import { FORMAT, generatedRegions } from '../../../project/files/markers.js';
import type { Project } from '../../../project/model.js';
import type { Survey, Unanalysed } from '../../../read/model.js';
import { mayComputeOtherwise, willNotCompile } from '../../../read/outcomes.js';
import { type ExistingBlock, readBlock } from '../blocks/existing.js';
import { kindOf } from '../kinds.js';
import { GENERATOR, readHeader, type SharedHeader } from '../macro-form/header.js';
import { type Invocation, readInvocation } from '../macro-form/invocation.js';
import { unreadTypedefs } from './unread-typedefs.js';
import { examine, type Weak } from './examine.js';
import { type Library, libraryOf } from './library.js';
import type { Obstacle } from './obstacles.js';

export interface TrackedType {
  readonly name: string;
  /** Every reading of every declaration, migrated or not. */
  readonly typedefs: readonly Typedef[];
  readonly weak: Weak[];
  readonly blocks: ExistingBlock[];
  readonly invocations: Invocation[];
  /** Set if a block lies in a file that is not owned. Such a block is never edited. */
  readonly library: Library | undefined;
  /** Whether no earlier run has migrated it. */
  readonly isNew: boolean;
}

export interface Inventory {
  /** In order of name. */
  readonly types: ReadonlyMap<string, TrackedType>;
  readonly header: SharedHeader | undefined;
  readonly refusals: Diagnostic[];
  /** The typedefs that cannot be migrated, and that no named build has. */
  readonly unanalysed: Unanalysed[];
}

interface Problem extends Obstacle {
  readonly name: string;
  readonly place: Place;
}

export function takeInventory(project: Project, survey: Survey, requested: (name: string) => boolean): Inventory {
  const { sources } = survey;
  const all = survey.typedefs.map(({ typedef }) => typedef).filter((typedef) => typedef.tracked);
  const tracked = groupBy(all, ({ name }) => name);
  const readings = new Map(survey.typedefs.map(({ typedef, reading }) => [typedef, reading]));
  const { header, blocksByName, unreadable } = readGenerated(project, survey, tracked);
  const problems = [...insideFunctions(survey, (name) => !tracked.has(name) && requested(name)), ...unreadable];

  const types = new Map<string, TrackedType>();
  const unanalysed: Unanalysed[] = [];
  for (const name of [...tracked.keys()].sort()) {
    const typedefs = tracked.get(name)!;
    const blocks = blocksByName.get(name) ?? [];
    const inLibrary = typedefs.flatMap(({ owned, member, nameToken }) => (!owned && member ? nameToken : []));
    const uses = [...(header ? sources.occurrencesOf(name) : []), ...new Set(inLibrary)];
    const invocations = uses.flatMap((token) => readInvocation(sources, name, token) ?? []);
    const { weak, left, unsuited } = examineAll(project, survey, typedefs, readings);
    const isNew = blocks.length + invocations.length === 0;
    const library = libraryOf(name, { blocks, invocations }, weak.length > 0, sources);
    types.set(name, { name, typedefs, weak, blocks, invocations, library, isNew });
    // Only a named build refuses the run, unless no declaration of the type can be migrated at all.
    for (const { rank, id, reason, place } of left) {
      if (rank === NAMED || (isNew && weak.length === 0)) problems.push({ id, reason, place, name });
      else unanalysed.push({ kind: 'arm', place, reason: willNotCompile(`here ${name} ${reason}`) });
    }
    for (const { compiles, reason, place, reading } of unsuited) {
      const outcome = compiles ? mayComputeOtherwise : willNotCompile;
      unanalysed.push({ kind: 'arm', place, reason: outcome(`there ${name} ${reason}`, reading) });
    }
  }
  const refusals = [...groupBy(problems, ({ id, name }) => `${id} ${name}`).values()]
    .map(([first]) => first!)
    .map(({ id, name, reason, place }) => diagnostic(id, `${name} ${reason}`, place, { types: [name] }));
  return { types, header, refusals, unanalysed };
}

function insideFunctions({ typedefs, sources }: Survey, isWanted: (name: string) => boolean): Problem[] {
  const reason = 'is declared inside a function, where its operations cannot be defined';
  return typedefs.flatMap(({ typedef: { name, owned, nameToken }, fileScope }) =>
    !fileScope && owned && isWanted(name)
      ? { id: 'block-scope-typedef', name, reason, place: sources.place(nameToken) }
      : [],
  );
}

/** What earlier runs wrote: the blocks of the tracked types, and the project's header that defines `new_type`. */
function readGenerated(project: Project, { sources }: Survey, tracked: ReadonlyMap<string, Typedef[]>) {
  let header: SharedHeader | undefined;
  const blocksByName = new Map<string, ExistingBlock[]>();
  const unreadable: Problem[] = [];
  const known = [...tracked.values()].flat().filter(({ owned, member }) => owned || member !== undefined);
  const paths = new Set([...project.files, ...known.map(({ nameToken }) => sources.file(nameToken).path)]);
  for (const file of [...paths].flatMap((path) => project.read(path) ?? [])) {
    for (const region of generatedRegions(file.text)) {
      const { subject: name, format } = region;
      if (name === GENERATOR && file.owned) header ??= readHeader(sources, file, region);
      if (!tracked.has(name)) continue;
      const block = format <= FORMAT ? readBlock(file, region) : undefined;
      const reason =
        format > FORMAT
          ? `has a block in the newer format v${format}`
          : 'has a generated block that no longer defines its struct';
      if (block) cached(blocksByName, name, () => []).push(block);
      else unreadable.push({ id: 'unreadable-block', name, reason, place: { file, offset: region.start } });
    }
  }
  return { header, blocksByName, unreadable };
}

/**
 * Sorts the declarators of one type that are not yet migrated into those that can be, and those that are left.
 * `unsuited` are the builds that get a block which does not suit them, as when `ATOMIC` is `_Atomic` only there:
 *
 *     typedef ATOMIC int T;
 */
function examineAll(project: Project, survey: Survey, typedefs: Typedef[], readings: ReadonlyMap<Typedef, Reading>) {
  const rankOf = (typedef: Typedef): number => readings.get(typedef)?.rank ?? SALVAGED;
  const weak: Weak[] = [];
  const left: (Obstacle & { rank: number; place: Place })[] = [];
  const unsuited: (Obstacle & { reading: Reading | undefined; place: Place })[] = [];
  const all = [
    ...typedefs.filter(({ member }) => member === undefined),
    ...unreadTypedefs(survey, typedefs[0]!.name, typedefs),
  ];
  // A base that only another platform's headers declare is taken to be of the same kind as here.
  const assumed = typedefs.map(({ type }) => kindOf(type)).find((kind) => kind !== undefined);
  const isWeakElsewhere = all.some(({ type, shape }) => type.kind !== 'record' || !shape?.body);
  const examined = (variants: Typedef[]) => examine(project, survey.sources, variants, assumed, isWeakElsewhere);
  for (const variants of groupBy(all, ({ nameToken }) => nameToken).values()) {
    // If no one block suits every configuration, those of the highest rank decide.
    const rank = Math.max(...variants.map(rankOf));
    const highest = variants.filter((each) => rankOf(each) === rank);
    const forAll = examined(variants);
    const found = 'reason' in forAll ? examined(highest) : forAll;
    if ('reason' in found) {
      left.push({ ...found, rank, place: survey.sources.place(found.at ?? variants[0]!.nameToken) });
      continue;
    }
    weak.push(found);
    for (const variant of found === forAll ? [] : variants.filter((each) => rankOf(each) < rank)) {
      const other = examined([...highest, variant]);
      // In a reading with errors, a base may be incomplete or unknown only because a header is missing.
      if ('reason' in other && (other.compiles || rankOf(variant) > SALVAGED))
        unsuited.push({ ...other, reading: readings.get(variant), place: survey.sources.place(variant.nameToken) });
    }
  }
  return { weak, left, unsuited };
}
