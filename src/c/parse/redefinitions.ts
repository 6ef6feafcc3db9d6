/**
 * C23 makes two definitions of a struct compatible if they have one tag and the same members, in any scopes (6.2.7):
 *
 *     struct pair { T a; };
 *     void f(struct pair { int a; } p);
 */
import { cached } from '../../base/collections.js';
import { structureOf } from '../types/derive.js';
import { typeKey } from '../types/type-key.js';
import type { Member, Structure } from '../types/types.js';
import { implied } from '../typing/operators.js';
import type { Parser } from './parser.js';

/** The members, with those of an inner struct that has no tag in its place. */
function membersOf({ members = [] }: Structure): Member[] {
  return members.flatMap((member) => {
    const inner = structureOf(member.type);
    return inner && inner.tag === undefined ? membersOf(inner) : member;
  });
}

function keyOf(structure: Structure): string {
  const members = membersOf(structure).map(({ name, type, bitWidth }) => `${name} ${typeKey(type)} ${bitWidth}`);
  return `${structure.keyword} ${structure.tag} ${members.join()}`;
}

/** Reports that each member must keep the type that it has in the first such definition. `visible` had the tag before. */
export function noteRedefinition(p: Parser, structure: Structure, visible: Structure | undefined, brace: number): void {
  if (visible?.members) cached(p.definitions, keyOf(visible), () => visible);
  const first = cached(p.definitions, keyOf(structure), () => structure);
  if (first === structure) return;
  structure.repeats = first.repeats ?? first;
  const earlier = membersOf(first);
  const span = { first: brace, last: brace };
  for (const [i, member] of membersOf(structure).entries()) {
    const { checkpoint } = p.listener;
    const typeNames = [earlier[i]!, member].map(({ type }) => ({ ...span, type, typedefAt: undefined }));
    for (const { type } of typeNames) p.listener.usesType(type);
    p.offer(checkpoint, { kind: 'expression', role: 'constant', expression: implied('redefined', span, typeNames) });
  }
}
