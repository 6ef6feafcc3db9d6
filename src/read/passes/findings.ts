/** What the passes have found, without repeats. */
import type { CheckedUnit } from '../../c/parse/index.js';
import { type Reading, weightOf } from '../../c/syntax/reading.js';
import type { Linked, Site } from '../../c/syntax/syntax.js';
import { haveSameKey, typeKey } from '../../c/types/type-key.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { KnownNames } from './lender.js';
import type { Quotation, Unanalysed } from '../model.js';

function raise(found: { reading: Reading }, reading: Reading): void {
  if (weightOf(reading) > weightOf(found.reading)) found.reading = reading;
}

/** A problem in a named build. Whether it refuses the migration is settled once all taint is known. */
export interface Problem {
  readonly diagnostic: Diagnostic;
  /** Whether code that touches a tracked type went unread because of it. */
  grave: boolean;
}

/** Code that a lower rank could not read. It is left unless some other reading makes sense of the tokens. */
export interface Gap extends Unanalysed {
  readonly tokens: readonly SourceToken[];
}

export class Findings {
  readonly sites: Site[] = [];
  readonly typedefs: (CheckedUnit['typedefs'][number] & { reading: Reading })[] = [];
  readonly redeclared = new Set<string>();
  readonly quotations: Quotation[] = [];
  readonly problems = new Map<string, Problem>();
  readonly unanalysed: Unanalysed[] = [];
  readonly gaps: Gap[] = [];
  /** By the last token of a top-level declaration that is no site. */
  readonly plainReadings = new Map<SourceToken, Reading>();
  /** The names of all typedefs. */
  readonly typeNames = new Set<Sym>();

  private readonly fingerprints = new Map<string, Site>();
  private readonly typedefKeys = new Map<string, { reading: Reading }>();
  private readonly quotationKeys = new Set<string>();
  /** By name token: the latest of `owned` with external linkage, which the next reading most likely repeats. */
  private readonly latest = new Map<SourceToken, Linked>();
  private readonly owned = new Map<string, Linked>();
  private readonly foreign: Linked[] = [];
  /** The name first declared at each token outside the project. */
  private readonly foreignNames = new Map<SourceToken, string | Set<string>>();

  constructor(
    private readonly sources: SourceStore,
    private readonly known: KnownNames,
  ) {}

  /** False if it is a repeat. */
  addSite(site: CheckedUnit['sites'][number]): boolean {
    const earlier = this.fingerprints.get(site.fingerprint);
    if (earlier !== undefined) return (raise(earlier, site.reading), false);
    this.fingerprints.set(site.fingerprint, site);
    this.sites.push(site);
    return true;
  }

  addTypedefs(typedefs: CheckedUnit['typedefs'], primary: boolean, reading: Reading): void {
    const declared = new Set<string | SourceToken>();
    for (const { typedef, fileScope } of typedefs) {
      const { name, nameToken, type, owned, tracked } = typedef;
      const entry = { typedef, fileScope, reading };
      // Forced arms may bring two typedefs together that no build does, but a second inclusion is real.
      const identity = primary ? name : nameToken;
      if (tracked && declared.has(identity)) this.redeclared.add(name);
      else if (tracked && (primary || typedef.member === undefined)) declared.add(identity);
      if (owned || tracked) {
        const key = `${nameToken} ${name} ${entry.fileScope} ${typeKey(type, true)}`;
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
    const privates = new Map<string, Linked[]>();
    for (const record of records) {
      if (!record.owned) {
        if (record.privateTo === undefined && this.isNewForeign(record.nameToken, record.name)) {
          this.foreign.push(record);
        }
      } else if (record.privateTo === undefined) {
        const latest = this.latest.get(record.nameToken);
        const isSame =
          latest?.name === record.name &&
          latest.definition === record.definition &&
          haveSameKey(latest.type, record.type);
        if (isSame) raise(latest, record.reading);
        else this.latest.set(record.nameToken, this.addOwned(this.keyOf(record), record));
      } else if (privates.has(record.name)) {
        privates.get(record.name)!.push(record);
      } else {
        privates.set(record.name, [record]);
      }
    }
    // A header's static function stands once for all the units that add no declaration of their own to it.
    for (const group of privates.values()) {
      const keys = group.map((record) => this.keyOf(record));
      if (keys.every((key, i) => (this.owned.get(key)?.reading.rank ?? 0) >= group[i]!.reading.rank)) continue;
      group.forEach((record, i) => {
        const earlier = this.owned.get(keys[i]!);
        this.addOwned(
          earlier === undefined || earlier.privateTo === record.privateTo ? keys[i]! : `${keys[i]} ${record.privateTo}`,
          record,
        );
      });
    }
  }

  get linked(): Linked[] {
    const owned = [...this.owned.values()];
    const names = new Set(owned.map(({ name }) => name));
    return [...owned, ...this.foreign.filter(({ name }) => names.has(name))];
  }

  /** One that lies in a new site is always kept, since it names that site's expansion. */
  addQuotation(quotation: Quotation, inNewSite: boolean): void {
    const { operator, macro, parameter, text } = quotation;
    const key = `${quotation.rank}${operator}${macro.nameToken} ${parameter} ${text.map(({ first }) => first).join()}`;
    if (inNewSite || !this.quotationKeys.has(key)) this.quotations.push(quotation);
    this.quotationKeys.add(key);
  }

  addProblem(diagnostic: Diagnostic, grave: boolean): void {
    const { id, place, message } = diagnostic;
    const key = id === 'missing-header' ? `${grave} ${message}` : `${place?.file.path} ${place?.offset} ${message}`;
    const earlier = this.problems.get(key);
    if (earlier === undefined || (diagnostic.severity === 'error' && earlier.diagnostic.severity !== 'error')) {
      this.problems.set(key, { diagnostic, grave });
    } else {
      earlier.grave ||= grave;
    }
  }

  list(kind: Unanalysed['kind'], token: SourceToken, reason: string): void {
    this.unanalysed.push({ kind, place: this.sources.place(token), reason });
  }

  private keyOf({ nameToken, name, definition, type }: Linked): string {
    return `${nameToken} ${name} ${definition} ${typeKey(type, false)}`;
  }

  /** Gives the record that stands for it. */
  private addOwned(key: string, record: Linked): Linked {
    const earlier = this.owned.get(key);
    if (earlier !== undefined) return (raise(earlier, record.reading), earlier);
    this.owned.set(key, record);
    this.known.addLinked(record);
    return record;
  }

  private isNewForeign(token: SourceToken, name: string): boolean {
    const known = this.foreignNames.get(token);
    if (known === name || (typeof known === 'object' && known.has(name))) return false;
    this.foreignNames.set(
      token,
      known === undefined ? name : typeof known === 'string' ? new Set([known, name]) : known.add(name),
    );
    return true;
  }
}
