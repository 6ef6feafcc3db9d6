/** Makes all the declarations of one function or variable, an *entity*, agree across files. */
import { groupBy } from '../../base/collections.js';
import type { Sources } from '../../c/lex/provenance.js';
import { NAMED, type Rank, SALVAGED } from '../../c/syntax/reading.js';
import type { Linked } from '../../c/syntax/syntax.js';
import type { Slot } from '../../c/types/slot.js';
import { bare, type CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { wrappedName } from '../../read/sites/wrappers.js';
import { slotOf, specifiedType, type StrongTypes } from '../strong.js';
import type { Declarations } from './index.js';
import type { Need } from './restrictions.js';

/** The declarations of each entity that involves a strong type. Those of `__wrap_f` and `__real_f` count as `f`'s. */
export function entitiesOf({ linked }: Survey, types: StrongTypes): Linked[][] {
  const typed = linked.filter(({ type }) => types.strongPartsOf(type).length > 0);
  const involved = new Set(typed.map(({ name }) => wrappedName(name)));
  // Outside the named builds, an undeclared function has more likely lost its header than never had a prototype.
  const trusted = linked.filter(
    ({ name, implicit, reading }) => involved.has(wrappedName(name)) && (!implicit || reading.rank === NAMED),
  );
  const entities = groupBy(
    trusted,
    ({ name, privateTo = '' }) => `${privateTo ? name : wrappedName(name)} ${privateTo}`,
  );
  // Under `#define open debug_open`, the text `int open(T);` declares another function, but has only one spelling.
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

/** The declarations to compare. Two definitions of one name belong to different builds, so they may differ. */
function* pairsOf(entity: readonly Linked[]): Generator<[Linked, Linked]> {
  const definitions = entity.filter(({ definition }) => definition);
  for (const a of definitions.length ? definitions : entity.slice(0, 1))
    for (const b of entity)
      if (b.definition ? b.name === `__wrap_${a.name}` : a.nameToken !== b.nameToken) yield [a, b];
}

/** A wrapper does not count: other builds link the function itself. */
const definesHere = ({ definition, owned, name, privateTo }: Linked): boolean =>
  definition && owned && (privateTo !== undefined || name === wrappedName(name));

export function* linkageNeeds(entities: readonly Linked[][], sources: Sources, types: Declarations): Generator<Need> {
  for (const entity of entities) {
    // A function that is defined elsewhere keeps its calling convention. If an earlier run migrated the type, the
    // definition more likely takes the struct, and lies in a file that this run leaves out.
    if (!entity.some(definesHere))
      for (const { type, reading, nameToken } of entity)
        for (const part of types.passedByValue(type).filter((each) => types.isFresh(each)))
          yield { type: part, reason: 'external', reading, token: nameToken };
    for (const [a, b] of pairsOf(entity)) {
      const oldStyle = [bare(a.type), bare(b.type)].some((type) => type.kind === 'function' && !type.prototype);
      for (const pair of types.differences(a.type, b.type)) {
        const [strong, other] = types.strongOf(pair[0]) ? pair : [pair[1], pair[0]];
        // In `void f(T); void f(long);` the request comes from the second declaration, and counts for as much as that
        // does.
        const { reading, nameToken } = types.strongOf(pair[0]) ? b : a;
        const rank = Math.max(reading.rank, types.groups.groupOf(slotOf(other))?.rank ?? SALVAGED) as Rank;
        const token = sources.file(nameToken).owned ? nameToken : a.nameToken;
        const need = { reason: oldStyle ? 'old-style' : 'signature', reading: { ...reading, rank }, token } as const;
        const follows = types.rawReason(slotOf(other)) !== undefined && !slotOf(other)!.aligned;
        for (const type of pair) yield { ...need, type, follows: follows && type === strong };
      }
    }
  }
}

/** A variable's type, or a function's result and parameters. */
export function partsOf({ type }: Linked): readonly CType[] {
  return type.kind === 'function' ? [type.returns, ...type.parameters] : [type];
}

/**
 * The slots to respell as the typedef, like the `long` in `void f(T); void f(long n) {}`. If one declaration cannot be
 * respelled, `linkageNeeds` makes all of them keep the base instead.
 */
export function alignedSlots(entities: readonly Linked[][], sources: Sources, types: StrongTypes): Set<Slot> {
  const aligned = new Set<Slot>();
  for (const entity of entities) {
    const rank = Math.max(...entity.map(({ reading }) => reading.rank));
    const trusted = entity.filter(({ reading }) => reading.rank > SALVAGED || reading.rank === rank);
    const homes = new Set(
      trusted.filter(({ definition }) => definition).map(({ nameToken }) => sources.file(nameToken)),
    );
    const isFixed =
      entity[0]!.name === 'main' || trusted.some(({ type }) => type.kind === 'function' && !type.prototype);
    const count = partsOf(trusted[0]!).length;
    if (homes.size === 0 || isFixed || trusted.some((declaration) => partsOf(declaration).length !== count)) continue;
    for (let i = 0; i < count; i++) {
      const slotIn = (part: CType | undefined): Slot | undefined => part && slotOf(specifiedType(part));
      const parts = trusted.map((declaration) => partsOf(declaration)[i]!);
      const model = parts.find((part) => types.strongOf(specifiedType(part)) && !slotIn(part)?.aligned);
      if (!model || parts.some((part) => types.differences(model, part).length > 0)) continue;
      // Definitions in several files may belong to several programs, which need agree only if one prototype serves all.
      const prototypes = parts.filter((_, j) => !trusted[j]!.definition);
      if (homes.size > 1 && (prototypes.length !== 1 || slotIn(prototypes[0])?.aligned)) continue;
      for (const slot of entity.map((declaration) => slotIn(partsOf(declaration)[i])))
        if (slot?.aligned) aligned.add(slot);
    }
  }
  return aligned;
}
