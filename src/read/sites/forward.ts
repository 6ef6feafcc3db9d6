/**
 * The structs that one unit names before it defines them. One that a recorded header names is the same object in
 * all the units that replay it:
 *
 *     typedef struct pager Pager;         in a header that every unit includes
 *     struct pager { int size; };         in a header that some include, or in one source
 *
 * The first unit that defines it completes it for good. In each later one it is incomplete again until that
 * definition is replayed. A later unit that defines it in any other way must do without the recorded header.
 */
import { typeKey } from '../../c/types/type-key.js';
import type { Member, Structure } from '../../c/types/types.js';

type Body = Pick<Structure, 'members' | 'holdsTracked'>;

const INCOMPLETE: Body = { members: undefined, holdsTracked: false };

export class CompletedElsewhere extends Error {
  constructor(readonly structure: Structure) {
    super('another unit has completed this struct');
  }
}

const keyOf = (members: readonly Member[] = []): string =>
  members.map(({ name, type, bitWidth }) => `${name} ${typeKey(type)} ${bitWidth}`).join();

export class ForwardStructures {
  /** The structs named without a body, and all those completed, in order. Those of replayed headers are included. */
  readonly declared: Structure[] = [];
  readonly completed: Structure[] = [];
  /** The structs of replayed headers, each with the body that an earlier unit has given it, if any. */
  private readonly borrowed = new Map<Structure, Body>();

  /** For one that a replayed header leaves incomplete. */
  borrow(structure: Structure): void {
    this.declared.push(structure);
    this.borrowed.set(structure, { members: structure.members, holdsTracked: structure.holdsTracked });
    Object.assign(structure, INCOMPLETE);
  }

  /** For one that a replayed header completes. */
  restore(structure: Structure): void {
    this.completed.push(structure);
    Object.assign(structure, this.borrowed.get(structure));
  }

  /** Called at the `{` of each struct. */
  open(structure: Structure, owned: boolean): void {
    if (owned && this.borrowed.get(structure)?.members) throw new CompletedElsewhere(structure);
  }

  /** A system header that is read again with other macros often gives the same struct. The old members then stay. */
  complete(structure: Structure): void {
    const earlier = this.borrowed.get(structure);
    if (earlier?.members && keyOf(earlier.members) !== keyOf(structure.members))
      throw new CompletedElsewhere(structure);
    if (earlier?.members) Object.assign(structure, earlier);
    this.completed.push(structure);
  }

  /** Ends the unit, and restores the earlier bodies. A first body from this unit stays only if the unit is `kept`. */
  giveBack(kept: boolean): void {
    for (const [structure, body] of this.borrowed) if (body.members || !kept) Object.assign(structure, body);
    this.borrowed.clear();
  }
}
