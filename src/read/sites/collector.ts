/**
 * Listens to the parser, and keeps the declarations and expressions that touch a tracked type. An expression does if
 * any name, member or type in it involves one: each such use moves the checkpoint on.
 */
import type { Severity } from '../../base/diagnostics/entry.js';
import { diagnostic, type DiagnosticId } from '../../base/diagnostics/index.js';
import type { Word } from '../../c/grammar/words.js';
import type { Declared, Part } from '../../c/parse/declarators.js';
import { parse } from '../../c/parse/index.js';
import type { Listener, Problem } from '../../c/parse/listener.js';
import { Parser } from '../../c/parse/parser.js';
import type { Binding } from '../../c/typing/scopes.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Reading } from '../../c/syntax/reading.js';
import { type Call, type Declaration, type Item, type Linked, type Span, spanOf } from '../../c/syntax/syntax.js';
import { involves, migratedTypedef, qualified, structureOf, trackedTypedef } from '../../c/types/derive.js';
import { type CType, type Member, qualifiersOf, type Structure, type Typedef } from '../../c/types/types.js';
import { isBuiltin } from '../../c/typing/calls.js';
import type { Selected } from '../../c/typing/operators.js';
import { Restorer } from '../migrated/restorer.js';
import { Construct } from './construct.js';
import { declarationItem, linkedAt } from './declarations.js';
import { Fingerprints } from './fingerprint.js';
import { ForwardStructures } from './forward.js';
import { isInvolved, mayTouch, takesTracked } from './involvement.js';
import type { ParsedUnit, SiteSettings, UnitTables } from './model.js';
import { specifiedType } from './slots.js';
import { isFullyKnown, noteStructure, selectWrapped } from './structures.js';
import { createTypedef, recordShapes } from './typedefs.js';

export class Collector implements Listener {
  readonly parser: Parser;
  readonly unit: ParsedUnit = {
    sites: [],
    plain: [],
    linked: [],
    typedefs: [],
    structures: [],
    faults: [],
    usesUndeclared: false,
  };
  /** The `static` functions and variables of the headers that were replayed. */
  readonly inherited: Linked[] = [];
  readonly forward: ForwardStructures;
  construct = new Construct(0, false, false);
  checkpoint = 0;
  /** How often the project's code has had an error, or has used what the unit does not declare. */
  guesses = 0;
  /** Problems that are reported only if their expression turns out to touch a tracked type. */
  private readonly pending: Problem[] = [];
  private readonly fingerprints: Fingerprints;
  private readonly restorer: Restorer | undefined;

  /** `around` is given for a fragment of text that is parsed in the middle of another unit, and in its scope. */
  constructor(
    readonly stream: UnitStream,
    readonly tables: UnitTables,
    readonly settings: SiteSettings,
    private readonly around?: Collector,
  ) {
    if (!around) tables.clear();
    this.forward = around?.forward ?? new ForwardStructures();
    this.parser = new Parser(stream, tables.scopes, this);
    this.fingerprints = new Fingerprints(stream);
    const { functions, isGenerated } = around?.settings ?? settings;
    const typedefs = () => (around ?? this).unit.typedefs.map(({ typedef }) => typedef);
    this.restorer = functions && new Restorer(stream, this.parser.platform, { functions, isGenerated, typedefs });
  }

  /** Parses the whole stream. `read` is as for `parse`. */
  collect(read?: (parser: Parser) => void): ParsedUnit {
    const { unit, parser, settings } = this;
    parse(parser, read);
    this.pause(parser.cursor.position);
    // A replayed header's static function counts for this unit too, if the unit declares it again.
    const own = new Set(unit.linked.filter(({ privateTo }) => privateTo !== undefined).map(({ name }) => name));
    const again = own.size > 0 ? this.inherited.filter(({ name }) => own.has(name)) : [];
    const inherited = again.map((each) => ({ ...each, privateTo: settings.mainFile, reading: settings.reading }));
    return { ...unit, linked: [...inherited, ...unit.linked] };
  }

  get reading(): Reading {
    return this.construct.guessed ? this.settings.guessedReading : this.settings.reading;
  }

  begin(position: number): Construct {
    if (this.around) return (this.construct = new Construct(position, true, true));
    const { stream, settings } = this;
    const origin = stream.origin(position);
    const { owned } = stream.sources.file(origin);
    const editable = owned && !settings.isGenerated(origin) && !settings.isGenerated(stream.spelledAt(position));
    return (this.construct = new Construct(position, owned, editable));
  }

  end(span: Span): boolean {
    const { stream, parser, construct, unit } = this;
    const { first, last } = span;
    // If a limit ended the unit half-way through this construct, none of it is understood.
    if (parser.cursor.at('end') && stream.cutBy) this.report('input-limit', stream.cutBy, last, 'error', span);
    const { reading } = this;
    const { items, unread } = construct.understood();
    for (const fault of construct.faults) unit.faults.push(fault);
    if (items.length > 0) {
      if (!stream.mayKeep(first, last)) return false;
      const excerpt = stream.excerpt(first, last);
      this.restorer?.settle(items, excerpt);
      const fingerprint = this.fingerprints.of(construct, span, excerpt);
      const { defines, externalInline, nests, hides } = construct;
      unit.sites.push({
        first,
        last,
        excerpt,
        items,
        unread,
        reading,
        fingerprint,
        defines,
        externalInline,
        nests,
        hides,
        arithmetic: parser.platform,
        options: stream.reader.options,
      });
    } else if (construct.detailed && first <= last) unit.plain.push({ first, last, unread, reading });
    return true;
  }

  pause(position: number): void {
    this.settings.pause?.(this, position);
  }

  specified(specifiers: Specifiers, declared: Declared, part: Part | 'type-name' | undefined): CType {
    return specifiedType(this, specifiers, declared, part);
  }

  typedef(specifiers: Specifiers, declared: Declared): Typedef {
    return createTypedef(this, specifiers, declared);
  }

  declared({ sym, text }: Word, type: CType, isMember: boolean): void {
    const isLocal = !isMember && this.tables.scopes.depth > 0;
    if (isLocal && this.settings.tracks(text)) this.construct.hides.push(text);
    if (isLocal || !involves(type)) return;
    if (isMember) this.tables.involvedMembers.set(sym, true);
    this.settings.onInvolved?.(sym);
  }

  declaration(context: Declaration['context'], specifiers: Specifiers, all: readonly Declared[], of?: Structure): void {
    const { construct } = this;
    if (specifiers.keywordAt !== undefined) recordShapes(this, specifiers, all);
    for (const declared of all) {
      if (declared.hasBody && context !== 'file') construct.nests = true;
      if (!declared.linkage) continue;
      this.unit.linked.push(linkedAt(this, declared.nameAt!, declared, false));
      if (!declared.hasBody) continue;
      construct.defines = declared.word!.text;
      construct.externalInline = specifiers.inline && declared.linkage === 'external';
    }
    const item = construct.detailed && declarationItem(context, specifiers, all, this.parser.cursor.position - 1, of);
    if (!item) return;
    for (const { type } of all) this.usesType(type);
    construct.items.push(item);
  }

  implicitDeclaration(nameAt: number, type: CType): void {
    if (this.restorer?.isGenerated(this.parser.cursor.wordAt(nameAt).text)) return;
    this.unit.linked.push(linkedAt(this, nameAt, { type, linkage: 'external', defines: false, attributes: [] }, true));
  }

  structureNamed(structure: Structure): void {
    this.forward.declared.push(structure);
  }

  structureOpened(structure: Structure): void {
    this.forward.open(structure, this.construct.owned);
  }

  structureCompleted(structure: Structure, tag: Word | undefined, written: readonly Member[]): void {
    if (this.construct.owned) this.unit.structures.push(structure);
    noteStructure(this, structure, tag, written);
  }

  usesType(type: CType): void {
    if (!this.construct.detailed) return;
    this.construct.seen.push(type);
    if (involves(type)) this.checkpoint++;
  }

  usesName(binding: Binding): void {
    this.usesType(binding.type);
    this.usesValue(binding.value);
    if (binding.enumeration && isInvolved(binding, this.settings)) this.checkpoint++;
  }

  usesUndeclared({ sym, text }: Word, as: Parameters<Listener['usesUndeclared']>[1]): void {
    // `LIMIT` may expand to `T_(100)` in a unit that lacks the block. It will be given the twin, which needs none.
    if (as === 'callee' && this.restorer?.isGenerated(text)) return void this.checkpoint++;
    const needsNoDeclaration = as !== 'lent' && as !== 'specifier' && isBuiltin(text);
    if (!needsNoDeclaration) this.guess(as !== 'callee');
    if (typeof as === 'number' && this.settings.lender?.suspects(sym))
      this.suspect(`'${text}' is not declared here, and may have the type`, as, true);
  }

  usesMember(object: CType, name: Word, found: Selected, position: number): Selected {
    let selected = selectWrapped(this.tables, object, name) ?? found;
    if (selected.member === undefined) {
      const structure = structureOf(object);
      const lent = this.lender?.member(structure, name);
      this.guess(false);
      if (typeof lent === 'object') selected = { member: lent, type: qualified(lent.type, qualifiersOf(object)) };
      else if (lent) this.suspect(`the member '${name.text}' may or may not have the type`, position, true);
      else if (isFullyKnown(object)) {
        const touches = this.tables.involvedMembers.get(name.sym) ?? involves(object);
        this.suspect(`the ${structure!.keyword} has no member '${name.text}'`, position, touches);
      }
    }
    this.usesType(selected.type);
    if (selected.member === 'wrapped') this.usesWrappedMember();
    if (typeof selected.member === 'object') this.usesValue(selected.member.bitWidth);
    return selected;
  }

  called(node: Call): Call {
    return (this.construct.detailed && this.restorer?.call(node)) || node;
  }

  initialises(type: CType, braced: boolean): void {
    if (this.construct.detailed && takesTracked(type, braced)) this.checkpoint++;
  }

  wanted(checkpoint: number): boolean {
    const touched = this.checkpoint !== checkpoint;
    if (this.pending.length === 0) return touched;
    for (const { id, message, position } of this.pending.splice(0))
      if (touched) this.report(id, message, position, 'error');
    return touched;
  }

  expression(item: Item): void {
    if (this.construct.detailed) this.construct.items.push(item);
  }

  problem(problem: Problem): void {
    if (problem.id === 'unknown-member') this.pending.push(problem);
    else this.report(problem.id, problem.message, problem.position, 'error');
  }

  unreadable({ id, message, position }: Problem, span: Span, checkpoint: number): void {
    const severity = this.checkpoint !== checkpoint || mayTouch(this, span) ? 'error' : 'warning';
    // The items that were complete before the error still stand.
    const done = this.construct.items.at(-1);
    const first = Math.min(Math.max(span.first, done ? spanOf(done).last + 1 : 0), span.last);
    this.report(id, message, position, severity, { first, last: span.last });
    this.pending.length = 0;
  }

  lendName(name: Word): Binding | undefined {
    return this.lender?.name(name);
  }

  lendTag(tag: Word): CType | undefined {
    const type = this.lender?.tag(tag);
    if (type) this.guess(true);
    return type;
  }

  readonly caresFor = takesTracked;
  readonly wrapperOf = migratedTypedef;

  mayCareFor(span: Span): boolean {
    return mayTouch(this, span);
  }

  contentsOf(type: CType): CType {
    const typedef = migratedTypedef(type) ?? trackedTypedef(type);
    return typedef ? qualified(typedef.type, qualifiersOf(type)) : type;
  }

  private get lender(): SiteSettings['lender'] {
    return this.construct.detailed ? this.settings.lender : undefined;
  }

  /** In `PORT(n)` only the `.value` of the macro's body may show that the expression has to do with the type. */
  private usesWrappedMember(): void {
    this.checkpoint++;
    this.restorer?.noteMember();
  }

  private usesValue(value: bigint | number | undefined): void {
    if (this.construct.detailed && value !== undefined) this.construct.seen.push(value);
  }

  private suspect(message: string, position: number, touches: boolean): void {
    if (touches) this.checkpoint++;
    this.pending.push({ id: 'unknown-member', message, position });
  }

  private guess(isUndeclared: boolean): void {
    this.construct.guessed = true;
    if (!this.construct.detailed) return;
    this.unit.usesUndeclared ||= isUndeclared;
    this.guesses++;
  }

  /** Only problems in the project's own code are reported. `unread` is what the problem keeps from being read. */
  private report(id: DiagnosticId, message: string, position: number, severity: Severity, unread?: Span): void {
    if (!this.construct.detailed) return;
    while (position > 0 && this.parser.cursor.kindAt(position) === 'end') position--;
    const problem = diagnostic(id, message, this.stream.sources.place(this.stream.origin(position)), { severity });
    const span = unread ?? { first: position, last: position };
    this.guess(false);
    this.construct.faults.push({ ...span, diagnostic: problem, reading: this.reading });
  }
}
