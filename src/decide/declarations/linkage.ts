/** Makes all the declarations of one function or variable agree, across files. */
import { NAMED, type Rank, SALVAGED } from '../../c/syntax/reading.js';
import { differences, isMigrated, passedByValue, strongOf, specifiedType, slotOf, strongPartsOf } from '../strong.js';
import type { Linked } from '../../c/syntax/syntax.js';
import { bare } from '../../c/types/types.js';
import type { Slot } from '../../c/types/slot.js';
import type { CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import type { Demoter } from './restrictions.js';

/** The declarations of each thing that involves a strong type. */
export function entitiesOf({ linked }: Survey): Linked[][] {
  const involved = new Set(linked.filter(({ type }) => strongPartsOf(type).length > 0).map(({ name }) => name));
  const entities = new Map<string, Linked[]>();
  for (const declaration of linked) {
    // Where there are errors, a call without a declaration more likely lost it than never had one.
    if (!involved.has(declaration.name) || (declaration.implicit && declaration.reading.rank < NAMED)) continue;
    const key = `${declaration.name} ${declaration.privateTo ?? ''}`;
    if (!entities.has(key)) entities.set(key, []);
    entities.get(key)!.push(declaration);
  }
  // One text may be read under either name, and what is decided for it holds under both.
  for (const declaration of linked) {
    const { renames, name, privateTo = '', reading } = declaration;
    if (renames === undefined || renames === name || reading.rank === NAMED) continue;
    const entity = entities.get(`${renames} ${privateTo}`) ?? entities.get(`${renames} `);
    if (!entity) continue;
    entity.push(declaration);
    if (!entity.some(({ definition }) => definition))
      entity.push(...(entities.get(`${name} ${privateTo}`) ?? []).filter(({ definition }) => definition));
  }
  return [...entities.values()];
}

/** Two definitions belong to different programs or configurations, and one text cannot disagree with itself. */
function* pairsOf(entity: readonly Linked[]): Generator<[Linked, Linked]> {
  const definitions = entity.filter(({ definition }) => definition);
  for (const a of definitions.length ? definitions : entity.slice(0, 1))
    for (const b of entity) if (!b.definition && a.nameToken !== b.nameToken) yield [a, b];
}

/** `followers` gets the slots that keep their base because their counterparts do. */
export function reconcile(
  entities: readonly Linked[][],
  { sources }: Survey,
  demoter: Demoter,
  followers: Set<Slot>,
  /** The highest rank that a slot's declaration is bound to. */
  rankOf: (slot: Slot | undefined) => Rank | undefined,
): void {
  for (const entity of entities) {
    // After the migration, a function that takes the struct may well be defined in files that this run leaves out.
    if (!entity.some(({ definition, owned }) => definition && owned))
      for (const { type, reading, nameToken } of entity)
        for (const part of passedByValue(type).filter((each) => !isMigrated(strongOf(each)!)))
          demoter(reading, nameToken)(part, 'external');
    for (const [a, b] of pairsOf(entity)) {
      const oldStyle = [bare(a.type), bare(b.type)].some((type) => type.kind === 'function' && !type.prototype);
      for (const pair of differences(a.type, b.type)) {
        const [strong, other] = strongOf(pair[0]) ? pair : [pair[1], pair[0]];
        // It is the side without the type that asks the other to give it up.
        const { reading, nameToken } = strongOf(pair[0]) ? b : a;
        const rank = Math.max(reading.rank, rankOf(slotOf(other)) ?? SALVAGED) as Rank;
        const demote = demoter({ ...reading, rank }, sources.file(nameToken).owned ? nameToken : a.nameToken);
        const follows = slotOf(other)?.raw !== undefined && !slotOf(other)!.aligned;
        for (const part of pair) demote(part, oldStyle ? 'old-style' : 'signature');
        if (follows && slotOf(strong)) followers.add(slotOf(strong)!);
      }
    }
  }
}

/** A variable's type, or a function's result and parameters. */
export function partsOf({ type }: Linked): readonly CType[] {
  return type.kind === 'function' ? [type.returns, ...type.parameters] : [type];
}

/**
 * The slots to respell as the typedef: each spells the base where another declaration spells the typedef. If one
 * declaration cannot be respelled, all keep the base instead, which `reconcile` sees to.
 */
export function alignedSlots(entities: readonly Linked[][], { sources }: Survey): Set<Slot> {
  const aligned = new Set<Slot>();
  for (const entity of entities) {
    const rank = Math.max(...entity.map(({ reading }) => reading.rank));
    const heard = entity.filter(({ reading }) => reading.rank > SALVAGED || reading.rank === rank);
    const homes = new Set(heard.filter(({ definition }) => definition).map(({ nameToken }) => sources.file(nameToken)));
    const isFixed = entity[0]!.name === 'main' || heard.some(({ type }) => type.kind === 'function' && !type.prototype);
    const count = partsOf(heard[0]!).length;
    if (homes.size === 0 || isFixed || heard.some((declaration) => partsOf(declaration).length !== count)) continue;
    for (let i = 0; i < count; i++) {
      const slotIn = (part: CType | undefined): Slot | undefined => part && slotOf(specifiedType(part));
      const parts = heard.map((declaration) => partsOf(declaration)[i]!);
      const model = parts.find((part) => strongOf(specifiedType(part)) && !slotIn(part)?.aligned);
      if (!model || parts.some((part) => differences(model, part).length > 0)) continue;
      // Definitions in several files may belong to several programs, which need agree only if one prototype serves all.
      const prototypes = parts.filter((_, j) => !heard[j]!.definition);
      if (homes.size > 1 && (prototypes.length !== 1 || slotIn(prototypes[0])?.aligned)) continue;
      for (const slot of entity.map((declaration) => slotIn(partsOf(declaration)[i])))
        if (slot?.aligned) aligned.add(slot);
    }
  }
  return aligned;
}
