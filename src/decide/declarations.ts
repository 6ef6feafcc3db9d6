/** Which declarations keep their base type, and what else holds for the whole project. */
import { visibleToken } from '../preprocess/provenance.js';
import { passedByValue, slotOf, strongOf } from './strong.js';
import type { Linked, Site } from '../check/syntax.js';
import type { CType, Inference, RawReason, Slot, Typedef } from '../check/types.js';
import { diagnostic } from '../diagnostics/index.js';
import type { Diagnostic } from '../diagnostics/index.js';
import type { Survey } from '../survey/model.js';
import { keptRawNotes } from './kept-raw.js';
import { entitiesOf, reconcile } from './linkage.js';
import { restrictOrder } from './order.js';
import { aliasedFunctions, restrictByPragmas } from './outside-c.js';
import { applyRestrictions, restrictVaryingAliases } from './restrictions.js';

/** What a codemod learns that holds beyond its site. */
export interface Findings {
  /** Makes the declaration behind a strong type keep its base. False if there is no such declaration. */
  demote(type: CType, reason: RawReason): boolean;
  keepRaw(inference: Inference): void;
  isKeptRaw(inference: Inference): boolean;
  mayAlias(strong: Typedef): void;
  refuse(at: number, strong: Typedef, message: string): void;
}

interface Declared {
  readonly name: string | undefined;
  readonly type: string;
  /** The slots that the same text declares in other expansions or configurations; they must read alike. */
  readonly fellows: Slot[];
}

export class Knowledge {
  readonly mayAlias = new Set<string>();
  private readonly declared = new Map<Slot, Declared>();
  private readonly sharing = new Map<string, Slot[]>();
  private readonly rawInferences = new Set<Inference>();
  private readonly refusals = new Map<Site, Diagnostic[]>();
  private readonly entities: readonly Linked[][];
  private changed = false;

  constructor(private readonly survey: Survey) {
    this.entities = entitiesOf(survey);
    for (const site of survey.sites) this.index(site);
    restrictVaryingAliases(survey, this.demote);
    for (const site of survey.sites) applyRestrictions(site, survey.sources, this.demote);
    restrictOrder(survey.sites, survey.sources, this.demote);
    restrictByPragmas(survey.sites, survey.sources, this.demote);
    for (const name of aliasedFunctions(survey.sources)) this.demoteSignature(name, 'signature');
    this.changed = true;
    this.settle();
  }

  readonly demote = (type: CType, reason: RawReason): boolean => {
    const slot = strongOf(type) && slotOf(type);
    return slot !== undefined && this.demoteSlot(slot, reason);
  };

  /** False if the slot is in text that is not rewritten. */
  demoteSlot(slot: Slot, reason: RawReason): boolean {
    const declared = this.declared.get(slot);
    if (!declared || slot.raw) return declared !== undefined;
    for (const fellow of declared.fellows) fellow.raw ??= reason;
    return (this.changed = true);
  }

  demoteSignature(name: string, reason: RawReason): void {
    for (const entity of this.entities)
      if (entity[0]!.name === name)
        for (const { type } of entity) for (const part of passedByValue(type)) this.demote(part, reason);
  }

  settle(): boolean {
    const changed = this.changed;
    while (this.changed) {
      this.changed = false;
      reconcile(this.entities, this.demote);
    }
    return changed;
  }

  findingsFor(site: Site): Findings {
    this.refusals.delete(site);
    return {
      demote: this.demote,
      isKeptRaw: (inference) => this.rawInferences.has(inference),
      keepRaw: (inference) => {
        this.changed ||= !this.rawInferences.has(inference);
        this.rawInferences.add(inference);
      },
      mayAlias: ({ name }) => this.mayAlias.add(name),
      refuse: (at, { name }, message) => {
        const place = this.survey.sources.place(visibleToken(site.excerpt, at));
        this.refusals.set(site, [
          ...(this.refusals.get(site) ?? []),
          diagnostic('incompatible-pointer', message, place, { types: [name] }),
        ]);
      },
    };
  }

  diagnostics(): Diagnostic[] {
    return [...[...this.refusals.values()].flat(), ...keptRawNotes(this.declared, this.survey.sources)];
  }

  private index({ items, excerpt }: Site): void {
    for (const item of items) {
      if (item.kind !== 'declaration' || item.typedefAt === undefined) continue;
      const { kind } = excerpt.frames[item.typedefAt - excerpt.offset]!;
      for (const [i, { slot, name, specified, typedef }] of item.declarators.entries()) {
        const strong = slot && !typedef?.tracked && strongOf(specified);
        if (!strong || this.declared.has(slot)) continue;
        const key = `${slot.token} ${kind === 'file' ? i : ''}`;
        const fellows = (kind !== 'body' && this.sharing.get(key)) || [];
        fellows.push(slot);
        this.sharing.set(key, fellows);
        this.declared.set(slot, { name, type: strong.name, fellows });
      }
    }
  }
}
