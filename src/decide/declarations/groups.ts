/** Which slots must keep their base type together, and which readings may ask them to. */
import type { Sources } from '../../c/lex/provenance.js';
import { NAMED, type Rank, type Reading, SALVAGED } from '../../c/syntax/reading.js';
import type { Declaration, Linked, Site } from '../../c/syntax/syntax.js';
import type { Slot } from '../../c/types/slot.js';
import type { CType, Typedef } from '../../c/types/types.js';
import { isSource } from '../../project/files/languages.js';
import type { RawReason } from '../reasons.js';
import { isMigrated, slotOf, specifiedType } from '../strong.js';
import { partsOf } from './linkage.js';

/** The slots of one `T` in the source, over all its expansions and configurations. It can be spelled only one way. */
interface Group {
  readonly slots: Slot[];
  /** Whether an earlier run made the type a struct. */
  readonly migrated: boolean;
  /** The highest rank that reads it. */
  rank: Rank;
}

export interface Declared {
  readonly name: string | undefined;
  readonly type: string;
  readonly group: Group;
}

/** How much a request counts for: the rank of the reading that it comes from. */
export type Authority = Pick<Reading, 'rank' | 'variant'>;

/** The reasons that rest on two readings of one text, both without error. No spelling of a struct would serve both. */
const DIFFERENCES = new Set<RawReason>(['varies', 'elements']);

export class SlotGroups {
  /** The slots that can be respelled as `T_raw`. */
  readonly declared = new Map<Slot, Declared>();
  private readonly byText = new Map<string, Group>();

  /** `isCatchingUp` tells that a named build has weak code. A variant is then trusted as it is in a first run. */
  constructor(private readonly isCatchingUp = false) {}

  /** Adds the slot of one declarator. `strong` is the type that its specifiers name. */
  add({ excerpt, reading }: Site, declaration: Declaration, index: number, strong: Typedef | undefined): void {
    const { slot, name, aligned } = declaration.declarators[index]!;
    if (strong && !this.declared.has(slot!)) {
      const { kind } = excerpt.frames[(aligned?.first ?? declaration.typedefAt!) - excerpt.offset]!;
      // A file's `T a, b;` can be split, and a macro can be copied for one expansion. An argument allows neither.
      const key = `${slot!.token} ${kind === 'file' ? index : ''}`;
      const shared = kind === 'body' ? undefined : this.byText.get(key);
      const group: Group = shared ?? { slots: [], migrated: isMigrated(strong), rank: SALVAGED };
      group.slots.push(slot!);
      this.byText.set(key, group);
      this.declared.set(slot!, { name, type: strong.name, group });
    }
    const group = this.groupOf(slot);
    if (group && reading.rank > group.rank) group.rank = reading.rank;
  }

  /** Gives the declarations of a function or variable the rank of those in headers, which they must go on matching. */
  bindToPrototypes(entity: readonly Linked[], sources: Sources): void {
    const groupIn = (part: CType) => this.groupOf(slotOf(specifiedType(part)));
    const inHeaders = entity.filter((each) => !each.definition && !isSource(sources.file(each.nameToken).path));
    const ranks: Rank[] = [];
    for (const [i, part] of inHeaders.flatMap((each) => [...partsOf(each).entries()]))
      if ((groupIn(part)?.rank ?? 0) > (ranks[i] ?? 0)) ranks[i] = groupIn(part)!.rank;
    for (const [i, part] of entity.flatMap((each) => [...partsOf(each).entries()]))
      if ((groupIn(part)?.rank ?? NAMED) < (ranks[i] ?? 0)) groupIn(part)!.rank = ranks[i]!;
  }

  groupOf(slot: Slot | undefined): Group | undefined {
    return slot && this.declared.get(slot)?.group;
  }

  /**
   * The slots that keep their base type if this one does; none if the request is denied. A reading may ask it of any
   * declaration that no higher rank reads. A variant of a named build, such as `-DDEBUG`, may ask it of the others
   * too, since one weak declaration is better than an error there. But a variant may not undo an earlier run, nor
   * claim that a prototype or a definition is missing: it is a guess, and may just not see them.
   * Any explored configuration may ask it for one of the `DIFFERENCES`.
   */
  keptWith(slot: Slot, reason: RawReason, by: Authority): readonly Slot[] {
    const group = this.groupOf(slot);
    if (!group) return [];
    const isTrusted = DIFFERENCES.has(reason)
      ? by.rank > SALVAGED
      : by.variant && reason !== 'old-style' && reason !== 'external';
    return by.rank >= group.rank || (isTrusted && (!group.migrated || this.isCatchingUp)) ? group.slots : [];
  }

  describeNeed(slot: Slot): string {
    const { name = 'a declaration', type } = this.declared.get(slot)!;
    return `this needs ${name} to keep the base of ${type}`;
  }
}
