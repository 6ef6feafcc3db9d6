/** What the passes have found, without repeats. */
import { inheritedAttributes } from '../../c/parse/attributes.js';
import { type Reading, weightOf } from '../../c/syntax/reading.js';
import type { Linked, Site } from '../../c/syntax/syntax.js';
import { typeKey } from '../../c/types/type-key.js';
import { cached, groupBy } from '../../base/collections.js';
import { areAlikeTypes, type Likeness } from '../../c/types/alike.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { KnownNames } from './lender.js';
import type { Quotation } from '../model.js';
import type { ParsedUnit } from '../sites/model.js';

/** Types that are alike in this way have the same `keyOf`, so the comparison only spares work, and decides nothing. */
const AS_WRITTEN: Likeness = { tags: (a, b) => a.tag === b.tag, slots: (a, b) => a?.token === b?.token };

function raise(found: { reading: Reading }, reading: Reading): void {
  if (weightOf(reading) > weightOf(found.reading)) found.reading = reading;
}

export class Findings {
  readonly sites: Site[] = [];
  readonly typedefs: (ParsedUnit['typedefs'][number] & { reading: Reading })[] = [];
  readonly redeclared = new Set<string>();
  readonly quotations: Quotation[] = [];
  /** The names of all typedefs. */
  readonly typeNames = new Set<Sym>();

  private readonly fingerprints = new Map<string, Site>();
  private readonly typedefKeys = new Map<string, { reading: Reading }>();
  private readonly quotationKeys = new Set<string>();
  private readonly owned = new Map<string, Linked>();
  private readonly foreign: Linked[] = [];
  private readonly latest = new Map<SourceToken, Linked>();
  private readonly foreignNames = new Map<SourceToken, Set<string>>();

  constructor(
    private readonly sources: SourceStore,
    private readonly known: KnownNames,
  ) {}

  /** Gives the sites that are no repeats. */
  addSites(sites: ParsedUnit['sites']): Site[] {
    return sites.filter((site) => {
      const earlier = this.fingerprints.get(site.fingerprint);
      if (earlier !== undefined) return (raise(earlier, site.reading), false);
      this.fingerprints.set(site.fingerprint, site);
      this.sites.push(site);
      return true;
    });
  }

  addTypedefs(typedefs: ParsedUnit['typedefs'], primary: boolean, reading: Reading): void {
    const declared = new Set<string | SourceToken>();
    for (const { typedef, fileScope } of typedefs) {
      const { name, nameToken, type, owned, tracked } = typedef;
      const entry = { typedef, fileScope, reading };
      // Forced arms may bring two typedefs of a name together that no build does. Only the same one twice counts there.
      const identity = primary ? name : nameToken;
      if (tracked && declared.has(identity)) this.redeclared.add(name);
      else if (tracked && (primary || typedef.member === undefined)) declared.add(identity);
      if (owned || tracked) {
        const attributes = tracked ? [...typedef.attributes, ...inheritedAttributes(type)] : [];
        const spelled = attributes.map((attribute) => `${attribute.name}(${attribute.alignment})`).join();
        const key = `${nameToken} ${name} ${entry.fileScope} ${typeKey(type)} ${spelled}`;
        const earlier = this.typedefKeys.get(key);
        if (earlier !== undefined) {
          raise(earlier, reading);
          continue;
        }
        this.typedefKeys.set(key, entry);
      } else if (!this.isNewForeign(nameToken, name)) {
        continue;
      }
      this.typedefs.push(entry);
      if (fileScope) this.known.addTypedef(typedef);
      this.typeNames.add(this.sources.intern(name));
    }
  }

  addLinked(records: readonly Linked[]): void {
    for (const record of records) {
      if (record.privateTo !== undefined) continue;
      if (record.owned) this.addExternal(record);
      else if (this.isNewForeign(record.nameToken, record.name)) {
        this.foreign.push(record);
        this.known.addForeign(record);
      }
    }
    const privates = records.filter(({ owned, privateTo }) => owned && privateTo !== undefined);
    // A header's static function stands once for all the units that add no declaration of their own to it.
    for (const group of groupBy(privates, ({ name }) => name).values()) {
      const keys = group.map((record) => this.keyOf(record));
      if (keys.every((key, i) => (this.owned.get(key)?.reading.rank ?? 0) >= group[i]!.reading.rank)) continue;
      group.forEach((record, i) => {
        const earlier = this.owned.get(keys[i]!);
        const isShared = earlier === undefined || earlier.privateTo === record.privateTo;
        this.addOwned(isShared ? keys[i]! : `${keys[i]} ${record.privateTo}`, record);
      });
    }
  }

  get linked(): Linked[] {
    const owned = [...this.owned.values()];
    const names = new Set(owned.map(({ name }) => name));
    return [...owned, ...this.foreign.filter(({ name }) => names.has(name))];
  }

  /** One in a new site is kept even if it is a repeat, since its `instance` names an expansion in that site. */
  addQuotation(quotation: Quotation, inNewSite: boolean): void {
    const { operator, macro, parameter, text } = quotation;
    const key = `${quotation.rank}${operator}${macro.nameToken} ${parameter} ${text.map(({ first }) => first).join()}`;
    if (inNewSite || !this.quotationKeys.has(key)) this.quotations.push(quotation);
    this.quotationKeys.add(key);
  }

  private keyOf({ nameToken, name, definition, type, privateTo }: Linked): string {
    const key = typeKey(type, ({ typedef, slot }) =>
      typedef.involved ? `${typedef.name}@${slot?.token}` : typedef.name,
    );
    return `${nameToken} ${name} ${definition} ${privateTo === undefined} ${key}`;
  }

  /** Most records repeat the latest one from the same text, which takes less to compare than a key takes to make. */
  private addExternal(record: Linked): void {
    const latest = this.latest.get(record.nameToken);
    const isSame = latest?.name === record.name && latest.definition === record.definition;
    if (isSame && areAlikeTypes(latest.type, record.type, AS_WRITTEN)) raise(latest, record.reading);
    else this.latest.set(record.nameToken, this.addOwned(this.keyOf(record), record));
  }

  /** Gives the record that is kept under the key. */
  private addOwned(key: string, record: Linked): Linked {
    const kept = cached(this.owned, key, () => record);
    if (kept === record) this.known.addLinked(record);
    else raise(kept, record.reading);
    return kept;
  }

  private isNewForeign(token: SourceToken, name: string): boolean {
    const names = cached(this.foreignNames, token, () => new Set<string>());
    return names.size < names.add(name).size;
  }
}
