/** Which declarations keep their base type, and what else holds for the whole project. */
import { describeReading, NAMED, type Rank, type Reading, SALVAGED } from '../../c/syntax/reading.js';
import { type Item, type Linked, type Site, spanOf } from '../../c/syntax/syntax.js';
import type { Inference, RawReason, Slot } from '../../c/types/slot.js';
import type { CType, Typedef } from '../../c/types/types.js';
import { diagnostic } from '../../base/diagnostics/index.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import { type SourceToken, visibleToken, type Frame } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { Survey, Unanalysed } from '../../read/model.js';
import { callFreeByAttribute, restrictByAttributes } from './attributes.js';
import { CallGraph } from '../order/call-graph.js';
import { Effects } from '../order/effects.js';
import { castsToFunctions } from './function-casts.js';
import { type KeptRaw, keptRaw, keptRawNotes } from './kept-raw.js';
import { alignedSlots, entitiesOf, partsOf, reconcile } from './linkage.js';
import { restrictOrder } from '../order/index.js';
import { aliasedFunctions, callFreeByPragma, pragmaObjections, restrictByPragmas } from './outside-c.js';
import { pragmasIn } from './pragmas.js';
import { applyRestrictions, type Demote, restrictVaryingAliases } from './restrictions.js';
import { isMigrated, isFresh, passedByValue, slotOf, specifiedType, strongOf } from '../strong.js';

/** What a codemod learns that holds beyond its site. */
export interface Findings {
  readonly effects: Effects;
  /** Makes the declaration behind a strong type keep its base. False if there is no such declaration. */
  demote(type: CType, reason: RawReason): boolean;
  keepRaw(inference: Inference): void;
  isKeptRaw(inference: Inference): boolean;
  /** Whether something has been found that makes this round's types out of date. */
  isUnsettled(): boolean;
  /** Whether the function must not call the generated ones. */
  readonly avoidsCalls: boolean;
  mayAlias(strong: Typedef): void;
  /** Whether a number may be turned into a pointer to such a function, anywhere. */
  isCastTo(called: CType): boolean;
  refuse(at: number, strong: Typedef, message: string): void;
}

/** The slots that one text declares, in all its expansions and configurations. They must read alike. */
interface Fellows {
  readonly slots: Slot[];
  /** Whether an earlier run made their type a struct. */
  readonly migrated: boolean;
  rank: Rank;
}

interface Declared {
  readonly name: string | undefined;
  readonly type: string;
  readonly fellows: Fellows;
}

/** Why an item cannot be rewritten. */
export interface Objection {
  readonly item: Item;
  readonly diagnostic: Diagnostic;
}

/** Whose word is enough to keep a declaration at its base. */
export type Say = Pick<Reading, 'rank' | 'variant'>;

/**
 * A reading has a say over the declarations that no higher rank reads. A debug build is a guess too, but is better
 * served by one weak declaration than by an error. But no option takes prototypes from a compiler of today,
 * and a guess that shows no definition of a function does not show that there is none. Nor does a guess undo an earlier run.
 */
const hasSay = (say: Say, { rank, migrated }: Fellows, reason: RawReason): boolean =>
  say.rank >= rank || (say.variant === true && !migrated && reason !== 'old-style' && reason !== 'external');

function forget({ items }: Site): void {
  for (const item of items) {
    if (item.kind === 'expression' && item.role === 'typeof') item.inference.type = item.inference.original;
    for (const { slot, inference } of item.kind === 'declaration' ? item.declarators : []) {
      if (slot) slot.raw = undefined;
      if (inference) inference.type = inference.original;
    }
  }
}

export class Knowledge {
  readonly mayAlias = new Set<string>();
  private readonly declared = new Map<Slot, Declared>();
  private readonly sharing = new Map<string, Fellows>();
  /** Those that keep their base only to agree with another, whose note gives the cause. */
  private readonly followers = new Set<Slot>();
  private readonly rawInferences = new Set<Inference>();
  private readonly objections = new Map<Site, Objection[]>();
  /** Those that an explored reading with no say wanted at their base. */
  private readonly wantedRaw = new Map<Slot, RawReason>();
  private readonly overruled = new Map<SourceToken, Unanalysed>();
  private readonly entities: readonly Linked[][];
  private readonly isCastTo: Findings['isCastTo'];
  private readonly graph: CallGraph;
  private readonly pragmaObjections: readonly Diagnostic[];
  private readonly callFree: ReadonlySet<Site>;
  private changed = false;

  /** Starts afresh, whatever was decided before about the same survey. */
  constructor(
    private readonly survey: Survey,
    isGenerated: (name: string) => boolean,
  ) {
    const { sites, sources } = survey;
    this.graph = new CallGraph(sources, isGenerated);
    for (const site of sites) forget(site);
    for (const site of sites) this.index(site);
    this.entities = entitiesOf(survey);
    for (const entity of this.entities) this.bindToPrototypes(entity);
    this.isCastTo = castsToFunctions(survey);
    const aligned = alignedSlots(this.entities, survey);
    for (const slot of this.declared.keys()) if (slot.aligned && !aligned.has(slot)) slot.raw = 'signature';
    const demoteFor = ({ reading, excerpt, first }: Site): Demote =>
      this.demoter(reading, visibleToken(excerpt, first));
    restrictVaryingAliases(survey, this.demoter);
    for (const site of sites) applyRestrictions(site, demoteFor(site));
    for (const site of sites) restrictOrder(site, new Effects(site, this.graph), demoteFor(site));
    const pragmas = pragmasIn(sources);
    restrictByAttributes(survey, demoteFor);
    restrictByPragmas(pragmas, survey, demoteFor);
    this.callFree = new Set([...callFreeByAttribute(survey), ...callFreeByPragma(pragmas, survey)]);
    this.pragmaObjections = pragmaObjections(pragmas, survey);
    const aliased = aliasedFunctions(survey, pragmas);
    for (const { name, type } of this.entities.flat())
      if (aliased.has(name) && passedByValue(type).some(isFresh))
        this.demoteSignature(name, 'signature', { rank: NAMED });
    this.changed = true;
    this.settle();
  }

  /** False if the slot is in text that is not rewritten, or that the reading has no say over. */
  demoteSlot(slot: Slot, reason: RawReason, say: Say): boolean {
    const fellows = this.declared.get(slot)?.fellows;
    if (!fellows || slot.raw) return fellows !== undefined;
    if (!hasSay(say, fellows, reason)) return false;
    for (const fellow of fellows.slots) fellow.raw ??= reason;
    return (this.changed = true);
  }

  /** Makes the function of this name, if there is one, take and return raw values. */
  demoteSignature(name: string, reason: RawReason, say: Say): void {
    const entities = this.entities.filter((entity) => entity[0]!.name === name);
    for (const { type } of entities.flat())
      for (const slot of passedByValue(type).map(slotOf)) if (slot) this.demoteSlot(slot, reason, say);
  }

  /** Draws the consequences of the latest findings; true if there were any, so that earlier edits are void. */
  settle(): boolean {
    const changed = this.changed;
    while (this.changed) {
      this.changed = false;
      reconcile(
        this.entities,
        this.survey,
        this.demoter,
        this.followers,
        (slot) => slot && this.declared.get(slot)?.fellows.rank,
      );
    }
    return changed;
  }

  /** Starts the site afresh, and gives each of its items somewhere to report. */
  findingsFor(site: Site): (item: Item) => Findings {
    const objections: Objection[] = [];
    this.objections.set(site, objections);
    const effects = new Effects(site, this.graph);
    return (item) => {
      const refuse: Findings['refuse'] = (at, { name }, message) => {
        const place = this.survey.sources.place(visibleToken(site.excerpt, at));
        objections.push({ item, diagnostic: diagnostic('incompatible-pointer', message, place, { types: [name] }) });
      };
      return {
        effects,
        demote: (type, reason) => {
          const slot = strongOf(type) && slotOf(type);
          if (!slot || !this.declared.has(slot)) return false;
          if (this.demoteSlot(slot, reason, site.reading)) return true;
          if (site.reading.rank > SALVAGED) this.wantedRaw.set(slot, reason);
          return (refuse(spanOf(item).first, strongOf(type)!, this.needOf(slot)), false);
        },
        isKeptRaw: (inference) => this.rawInferences.has(inference),
        keepRaw: (inference) => {
          this.changed ||= !this.rawInferences.has(inference);
          this.rawInferences.add(inference);
        },
        isUnsettled: () => this.changed,
        avoidsCalls: site.externalInline || this.callFree.has(site),
        mayAlias: ({ name }) => this.mayAlias.add(name),
        isCastTo: this.isCastTo,
        refuse,
      };
    };
  }

  /** As of the site's latest rewrite. */
  objectionsTo(site: Site): readonly Objection[] {
    return this.objections.get(site) ?? [];
  }

  /** The places that wanted a declaration at its base, and had no say. */
  get unanalysed(): Unanalysed[] {
    return [...this.overruled.values()];
  }

  /** With those that some configuration needs at their base in vain. */
  get keptRaw(): KeptRaw[] {
    return keptRaw(this.declared, this.wantedRaw, this.survey.sources);
  }

  diagnostics(): Diagnostic[] {
    const { sources } = this.survey;
    const slots = [...this.declared];
    const aligned = new Map(
      slots.filter(([{ aligned, raw }]) => aligned && !raw).map(([{ token }, { type }]) => [token, type]),
    );
    return [
      ...this.pragmaObjections,
      ...[...this.objections.values()].flat().map(({ diagnostic }) => diagnostic),
      ...[...aligned].map(([token, type]) =>
        diagnostic('declaration-aligned', `this declaration now says ${type}, as another does`, sources.place(token), {
          types: [type],
        }),
      ),
      ...keptRawNotes(new Map(slots.filter(([slot]) => !slot.aligned && !this.followers.has(slot))), sources),
    ];
  }

  /** A definition that kept its base against a prototype that cannot would no longer compile. */
  private bindToPrototypes(entity: readonly Linked[]): void {
    const fellowsOf = (part: CType | undefined) => part && this.declared.get(slotOf(specifiedType(part))!)?.fellows;
    const prototypes = entity.filter(
      ({ definition, nameToken }) => !definition && !isSource(this.survey.sources.file(nameToken).path),
    );
    const ranks: Rank[] = [];
    for (const [i, part] of prototypes.flatMap((each) => [...partsOf(each).entries()]))
      if ((fellowsOf(part)?.rank ?? 0) > (ranks[i] ?? 0)) ranks[i] = fellowsOf(part)!.rank;
    for (const [i, part] of entity.flatMap((each) => [...partsOf(each).entries()]))
      if ((fellowsOf(part)?.rank ?? NAMED) < (ranks[i] ?? 0)) fellowsOf(part)!.rank = ranks[i]!;
  }

  private needOf(slot: Slot): string {
    const { name = 'a declaration', type } = this.declared.get(slot)!;
    return `this needs ${name} to keep the base of ${type}`;
  }

  /** What the reading asks for in vain is listed at `token`. */
  private readonly demoter =
    (reading: Reading, token: SourceToken): Demote =>
    (type, reason) => {
      const slot = strongOf(type) && slotOf(type);
      if (!slot || this.demoteSlot(slot, reason, reading) || !this.declared.has(slot)) return;
      if (reading.rank === SALVAGED && this.survey.isCovered(token)) return;
      if (reading.rank > SALVAGED) this.wantedRaw.set(slot, reason);
      const why = `${this.needOf(slot)}, when read in ${describeReading(reading)}`;
      this.overruled.set(token, { kind: 'arm', place: this.survey.sources.place(token), reason: why });
    };

  private index({ items, excerpt, reading }: Site): void {
    for (const item of items) {
      if (item.kind !== 'declaration') continue;
      for (const [i, { slot, name, specified, typedef, aligned }] of item.declarators.entries()) {
        if (!slot || typedef?.tracked) continue;
        // Specifiers that serve other declarators too cannot be respelled for one.
        if (aligned && item.declarators.length > 1) slot.raw = 'signature';
        const { kind } = excerpt.frames[(aligned?.first ?? item.typedefAt!) - excerpt.offset]!;
        const fellows = this.declared.get(slot)?.fellows ?? this.enrol(slot, name, specified, kind, i);
        if (fellows && reading.rank > fellows.rank) fellows.rank = reading.rank;
      }
    }
  }

  /** A macro's body may declare a strong thing in one expansion and a raw one in the next, since it can be copied. */
  private enrol(
    slot: Slot,
    name: string | undefined,
    specified: CType,
    text: Frame['kind'],
    index: number,
  ): Fellows | undefined {
    const strong = strongOf(specified);
    if (!strong) return undefined;
    const key = `${slot.token} ${text === 'file' ? index : ''}`;
    const fellows: Fellows = (text !== 'body' && this.sharing.get(key)) || {
      slots: [],
      migrated: isMigrated(strong),
      rank: SALVAGED,
    };
    fellows.slots.push(slot);
    this.sharing.set(key, fellows);
    this.declared.set(slot, { name, type: strong.name, fellows });
    return fellows;
  }
}
