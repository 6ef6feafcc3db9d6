/**
 * Decides which declarations keep their base type. The table starts with what C itself demands, such as a scalar for
 * `T bits : 4`, and grows during placement as requests are granted. Nothing is ever taken out of it.
 */
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { NAMED, SALVAGED } from '../../c/syntax/reading.js';
import type { Linked, Site } from '../../c/syntax/syntax.js';
import type { Slot } from '../../c/types/slot.js';
import type { CType } from '../../c/types/types.js';
import { WeakCode } from '../../read/migrated/weak-code.js';
import type { Survey, Unanalysed } from '../../read/model.js';
import { mayComputeOtherwise, willNotCompile } from '../../read/outcomes.js';
import { CallGraph } from '../order/call-graph.js';
import { Effects } from '../order/effects.js';
import { orderSensitiveTypes } from '../order/index.js';
import { type RawReason, REASONS } from '../reasons.js';
import { slotOf, StrongTypes } from '../strong.js';
import { attributeNeeds, callFreeByAttribute } from './attributes.js';
import { countersIn } from './counters.js';
import { Formats } from './formats.js';
import { castsToFunctions } from './function-casts.js';
import { type Authority, SlotGroups } from './groups.js';
import { inEveryReading, readByCxx } from './inline.js';
import { type KeptRaw, keptRawNotes } from './kept-raw.js';
import { alignedSlots, entitiesOf, linkageNeeds } from './linkage.js';
import { aliasedFunctions, callFreeByPragma, pragmaNeeds, pragmaObjections } from './outside-c.js';
import { pragmasIn } from './pragmas.js';
import { type Request, Requests } from './requests.js';
import { declarationsOf, declaratorNeeds, inEachSite, type Need, varyingAliasNeeds } from './restrictions.js';
import { TemporaryWrites } from './temporary.js';

/** With a struct in the place of the scalar that these ask for, no compiler need complain. */
const COMPILES_ANYWAY = new Set<RawReason>(['order', 'old-style', 'external', 'array-parameter', 'attribute']);

export class Declarations extends StrongTypes {
  readonly groups: SlotGroups;
  readonly weakCode: WeakCode;
  /** The types whose struct needs the attribute `may_alias`. */
  readonly mayAlias = new Set<string>();
  /** For each site, why some items could not be rewritten the last time. `item` is where one starts. */
  readonly objections = new Map<Site, { readonly item: number; readonly diagnostic: Diagnostic }[]>();
  readonly graph: CallGraph;
  readonly formats: Formats;
  /** Whether the project may cast a number to a pointer to such a function. */
  readonly isCastTo: (called: CType) => boolean;
  /** The functions that must not call the generated ones. */
  readonly callFree: ReadonlySet<Site>;
  /** Whether the site lies in a header that C++ may read in the struct form. */
  readonly isReadByCxx: (site: Site) => boolean;
  /** The slots that keep their base only to agree with another declaration, whose note gives the cause. */
  private readonly followers = new Set<Slot>();
  /** The slots that an explored configuration asked to keep their base, and was denied. */
  private readonly denied = new Map<Slot, RawReason>();
  private readonly unmetNeeds = new Map<SourceToken, Unanalysed>();
  private readonly entities: readonly Linked[][];
  private readonly pragmaObjections: readonly Diagnostic[];
  private readonly writes = new TemporaryWrites();
  /** The size of the table when linkage was last checked. */
  private checkedSize = -1;

  constructor(
    private readonly survey: Survey,
    isGenerated: (name: string) => boolean,
    includedByCxx: readonly string[] = [],
    seeded: readonly string[] = [],
  ) {
    super();
    const { sites, sources } = survey;
    this.weakCode = WeakCode.of(survey);
    this.groups = new SlotGroups(this.weakCode.isPending);
    for (const site of sites) this.addSlots(site);
    this.entities = entitiesOf(survey, this);
    for (const entity of this.entities) this.groups.bindToPrototypes(entity, sources);
    const aligned = alignedSlots(this.entities, sources, this);
    for (const slot of this.groups.declared.keys())
      if (slot.aligned && !aligned.has(slot)) this.raw.set(slot, 'signature');

    const pragmas = pragmasIn(sources);
    this.graph = new CallGraph(sources, isGenerated);
    this.formats = new Formats(survey);
    this.isCastTo = castsToFunctions(survey);
    this.callFree = inEveryReading(sites, [
      ...sites.filter(({ externalInline }) => externalInline),
      ...callFreeByAttribute(survey),
      ...callFreeByPragma(pragmas, survey),
    ]);
    this.isReadByCxx = readByCxx(survey, includedByCxx);
    this.pragmaObjections = pragmaObjections(pragmas, survey, this);
    // These are generators, so each sees what was decided before it. The user is told the first reason that applies.
    const restrictions = [
      varyingAliasNeeds(survey, this),
      declaratorNeeds(survey, this),
      inEachSite(sites, 'order', (site) =>
        orderSensitiveTypes(site, new Effects(site, this.graph), new Requests(site, this)),
      ),
      attributeNeeds(survey, this),
      pragmaNeeds(pragmas, survey, this),
    ];
    for (const needs of restrictions) for (const need of needs) this.meet(need);
    const aliased = aliasedFunctions(survey, pragmas);
    for (const { name, type } of this.entities.flat())
      if (aliased.has(name) && this.passedByValue(type).some((part) => this.isFresh(part)))
        this.keepSignature(name, 'signature', { rank: NAMED });
    for (const slot of countersIn(survey, this, seeded)) this.keepBase(slot, 'counter', { rank: NAMED });
    this.propagate();
  }

  /** A declaration in a file that was merged since the migration meets the struct only now. */
  override isFresh(type: CType): boolean {
    const slot = this.strongOf(type) && slotOf(type);
    return super.isFresh(type) || (slot !== undefined && this.weakCode.holds(slot.token));
  }

  /** False if the request is denied. */
  keepBase(slot: Slot, reason: RawReason, by: Authority): boolean {
    if (this.raw.has(slot)) return true;
    const kept = this.groups.keptWith(slot, reason, by);
    for (const each of kept) if (!this.raw.has(each)) this.raw.set(each, reason);
    return kept.length > 0;
  }

  /** Makes the function of this name, if there is one, take and return raw values. */
  keepSignature(name: string, reason: RawReason, by: Authority): void {
    for (const { type } of this.entities.filter((entity) => entity.some((each) => each.name === name)).flat())
      for (const slot of this.passedByValue(type).map(slotOf)) if (slot) this.keepBase(slot, reason, by);
  }

  /** Takes the requests of the site's latest rewrite, in the order in which they were made. */
  grant(site: Site, requests: readonly Request[]): void {
    this.objections.set(site, []);
    for (const request of requests) {
      if (request.kind === 'infer') this.writes.set(request.inference, request.type);
      else if (request.kind === 'infer-raw') this.raw.set(request.inference, 'signature');
      else if (request.kind === 'may-alias') this.mayAlias.add(request.type);
      else if (request.kind === 'refuse') {
        const place = this.survey.sources.place(visibleToken(site.excerpt, request.at));
        const error = diagnostic('incompatible-pointer', request.why, place, { types: [request.type] });
        this.objections.get(site)!.push({ item: request.item, diagnostic: error });
      } else if (!this.keepBase(request.slot, request.reason, site.reading) && site.reading.rank > SALVAGED)
        this.denied.set(request.slot, request.reason);
    }
  }

  /** Whether a type has changed since `propagate` last ran. */
  get hasGrown(): boolean {
    return this.raw.size !== this.checkedSize;
  }

  /** Makes all declarations of one function or variable agree again. False if no type had changed. */
  propagate(): boolean {
    const hadGrown = this.hasGrown;
    // Every pass but the last adds a slot to the table, and there are only so many slots.
    while (this.hasGrown) {
      this.checkedSize = this.raw.size;
      for (const need of linkageNeeds(this.entities, this.survey.sources, this)) this.meet(need);
    }
    return hadGrown;
  }

  /** Ends a rewrite, and leaves the reading as the parser made it. */
  finish(): void {
    this.writes.undo();
  }

  /** The places that need a declaration to keep its base, in readings whose rank is too low to ask for it. */
  get unanalysed(): Unanalysed[] {
    return [...this.unmetNeeds.values()];
  }

  /** The declarations that stay scalar, and those that became structs although an explored build needs a scalar. */
  get keptRaw(): KeptRaw[] {
    return [...this.groups.declared].flatMap(([slot, { name }]) => {
      const reason = this.raw.get(slot) ?? this.denied.get(slot);
      return reason ? { place: this.survey.sources.place(slot.token), name, reason: REASONS[reason] } : [];
    });
  }

  get diagnostics(): Diagnostic[] {
    const { sources } = this.survey;
    const slots = [...this.groups.declared];
    const aligned = slots.filter(([slot]) => slot.aligned && !this.raw.has(slot));
    const noted = slots.filter(([slot]) => !slot.aligned && !this.followers.has(slot));
    return [
      ...this.pragmaObjections,
      ...[...this.objections.values()].flat().map(({ diagnostic }) => diagnostic),
      ...[...new Map(aligned.map(([{ token }, { type }]) => [token, type]))].map(([token, type]) => {
        const message = `this declaration now says ${type}, as another does`;
        return diagnostic('declaration-aligned', message, sources.place(token), { types: [type] });
      }),
      ...keptRawNotes(noted, this, sources),
    ];
  }

  private meet({ type, reason, reading, token, follows }: Need): void {
    const slot = slotOf(type);
    if (slot && follows) this.followers.add(slot);
    if (!slot || !this.strongOf(type) || !this.groups.declared.has(slot)) return;
    if (this.keepBase(slot, reason, reading) || (reading.rank === SALVAGED && this.survey.isCovered(token))) return;
    if (reading.rank > SALVAGED) this.denied.set(slot, reason);
    const outcome = COMPILES_ANYWAY.has(reason) ? mayComputeOtherwise : willNotCompile;
    const why = outcome(this.groups.describeNeed(slot), reading);
    this.unmetNeeds.set(token, { kind: 'arm', place: this.survey.sources.place(token), reason: why });
  }

  private addSlots(site: Site): void {
    for (const declaration of declarationsOf(site)) {
      for (const [i, { slot, specified, typedef, aligned }] of declaration.declarators.entries()) {
        if (!slot || typedef?.tracked) continue;
        // In `long a, b;` the `long` cannot become `T` for one of them.
        if (aligned && declaration.declarators.length > 1) this.raw.set(slot, 'signature');
        this.groups.add(site, declaration, i, this.strongOf(specified));
      }
    }
  }
}
