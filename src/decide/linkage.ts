/** Makes all the declarations of one function or variable agree, across files. */
import { differences, isMigrated, passedByValue, strongOf, specifiedType } from './strong.js';
import type { Linked } from '../check/syntax.js';
import { bare } from '../check/types.js';
import type { CType, Typedef } from '../check/types.js';
import { diagnostic } from '../diagnostics/index.js';
import type { Diagnostic } from '../diagnostics/index.js';
import type { TextEdit } from '../project/model.js';
import type { Survey } from '../survey/model.js';
import type { Demote } from './restrictions.js';

export type Declarations = Pick<Survey, 'sources' | 'linked'>;

const NOTHING: CType = { kind: 'unknown', qualifiers: 0 };

function involvesStrong(type: CType): boolean {
  if (strongOf(type)) return true;
  const shape = bare(type);
  if (shape.kind === 'function') return involvesStrong(shape.returns) || shape.parameters.some(involvesStrong);
  return shape.kind === 'pointer' ? involvesStrong(shape.to) : shape.kind === 'array' && involvesStrong(shape.of);
}

/** The declarations of each thing that involves a strong type. */
export function entitiesOf({ linked }: Declarations): Linked[][] {
  const involved = new Set(linked.filter(({ type }) => involvesStrong(type)).map(({ name }) => name));
  const entities = new Map<string, Linked[]>();
  for (const declaration of linked) {
    if (!involved.has(declaration.name)) continue;
    const key = `${declaration.name} ${declaration.privateTo ?? ''}`;
    if (!entities.has(key)) entities.set(key, []);
    entities.get(key)!.push(declaration);
  }
  return [...entities.values()];
}

/** Two definitions belong to different programs or configurations, and one text cannot disagree with itself. */
function* pairsOf(entity: readonly Linked[]): Generator<[Linked, Linked]> {
  const definitions = entity.filter(({ definition }) => definition);
  for (const a of definitions.length ? definitions : entity.slice(0, 1))
    for (const b of entity) if (!b.definition && a.nameToken !== b.nameToken) yield [a, b];
}

export function reconcile(entities: readonly Linked[][], demote: Demote): void {
  for (const entity of entities) {
    // After the migration, a function that takes the struct may well be defined in files that this run leaves out.
    if (!entity.some(({ definition, owned }) => definition && owned))
      for (const { type } of entity)
        for (const part of passedByValue(type).filter((each) => !isMigrated(strongOf(each)!))) demote(part, 'external');
    for (const [a, b] of pairsOf(entity)) {
      const oldStyle = [bare(a.type), bare(b.type)].some((type) => type.kind === 'function' && !type.prototype);
      for (const part of differences(a.type, b.type).flat()) demote(part, oldStyle ? 'old-style' : 'signature');
    }
  }
}

/** The type that each entry of `Linked.specifiers` begins. */
function partsOf({ type }: Linked): readonly CType[] {
  return type.kind === 'function' ? [type.returns, ...type.parameters] : [type];
}

/** Whether `type` is the strong type's base under one of the names that the base itself goes by. */
function spellsBase(type: CType, strong: Typedef): boolean {
  if (type.kind === 'named') {
    for (let base = strong.type; base.kind === 'named'; base = base.typedef.type)
      if (base.typedef.name === type.typedef.name) return !strongOf(type);
    return false;
  }
  const base = bare(strong.type);
  return (type.kind === 'integer' || type.kind === 'floating') && type.kind === base.kind && type.name === base.name;
}

/**
 * Respells the base as the typedef, in each declaration that differs from its fellows only in that. Where
 * one of them cannot see the typedef, all keep the base instead, which `reconcile` sees to.
 */
export function align(
  entities: readonly Linked[][],
  { sources }: Declarations,
): { edits: TextEdit[]; diagnostics: Diagnostic[] } {
  const edits = new Map<number, TextEdit>();
  const diagnostics = [];
  for (const entity of entities) {
    // Definitions in several files may belong to several programs, which need not agree.
    if (
      new Set(entity.filter(({ definition }) => definition).map(({ nameToken }) => sources.file(nameToken))).size !== 1
    )
      continue;
    const fixed = entity[0]!.name === 'main' || entity.some(({ type }) => type.kind === 'function' && !type.prototype);
    const count = fixed ? 0 : partsOf(entity[0]!).length;
    for (let i = 0; i < count && entity.every((declaration) => partsOf(declaration).length === count); i++) {
      const specified = (declaration: Linked): CType => specifiedType(partsOf(declaration)[i] ?? NOTHING);
      const model = entity.find((declaration) => strongOf(specified(declaration)));
      const strong = model && strongOf(specified(model));
      if (!strong) continue;
      const plain = entity.filter(
        (declaration) => differences(partsOf(model)[i]!, partsOf(declaration)[i]!).length > 0,
      );
      const possible = (declaration: Linked) =>
        declaration.owned &&
        declaration.specifiers[i] &&
        declaration.visible.has(strong.name) &&
        spellsBase(specified(declaration), strong);
      if (!plain.every(possible)) continue;
      for (const { specifiers, name } of plain) {
        const { first, last } = specifiers[i]!;
        if (edits.has(first)) continue;
        edits.set(first, {
          file: sources.file(first),
          start: sources.start(first),
          end: sources.end(last),
          text: strong.name,
        });
        const message = `this declaration of ${name} now says ${strong.name}, as another does`;
        diagnostics.push(diagnostic('declaration-aligned', message, sources.place(first), { types: [strong.name] }));
      }
    }
  }
  return { edits: [...edits.values()], diagnostics };
}
