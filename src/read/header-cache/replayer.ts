/** Replays the recorded headers that fit one pass, and records those that it has to read. */
import { canBeAlike } from '../../c/typing/scopes.js';
import { type Reading, weightOf } from '../../c/syntax/reading.js';
import type { Structure } from '../../c/types/types.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { Entered, HeaderWatcher } from '../../c/preprocess/inclusions.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import type { Traceable } from '../../c/lex/table.js';
import type { Header, HeaderCache, Lists } from './headers.js';
import type { Evidence, Pruning, Revisit } from '../relevance/pruning.js';
import type { Reach } from '../relevance/reach.js';
import type { Collector } from '../sites/collector.js';
import type { Options } from '../../project/model.js';
import { cached } from '../../base/collections.js';

/** Thrown at an `#include MACRO` that leads to a file which may need the declarations that have been skipped. */
export class UnforeseenFile extends Error {}

export interface PassSettings {
  readonly job: { readonly main: LexedFile; readonly options: Options; readonly reach: Reach };
  readonly reading: Reading;
  readonly revisit: Revisit | undefined;
  readonly configuration: Configuration | undefined;
  /** The cached structs that this unit defines in its own way, and so cannot borrow. See `ForwardStructures`. */
  readonly avoided: readonly Structure[];
  /** Whether to read one of the project's headers in full, so as to record it. */
  readonly records: (lexed: LexedFile) => boolean;
}

/** How things stood when a header was entered. */
interface Recording {
  readonly lexed: LexedFile;
  readonly folder: number;
  readonly lengths: readonly number[];
  readonly guesses: number;
  /** Whether the project's text in it is read in full. */
  whole: boolean;
}

/** How often one pass records one file. `<stddef.h>` gives something else each time. */
const PER_PASS = 8;

export class Replayer implements HeaderWatcher {
  private collector!: Collector;
  private stream!: UnitStream;
  private lists!: Lists;
  private tables!: readonly Traceable[];
  /** For each header that is being read. */
  private readonly open: (Recording | undefined)[] = [];
  private readonly recorded: Header[] = [];
  private readonly counts = new Map<LexedFile, number>();
  /** The latest header that fitted but for a struct that the unit defines itself. Recording it again would not help. */
  private clashing: LexedFile | undefined;

  constructor(
    private readonly run: Pick<Evidence, 'sources' | 'text' | 'relevance'>,
    private readonly cache: HeaderCache,
    private readonly pass: PassSettings,
    private readonly pruning: Pruning,
  ) {}

  /** Must be called before the first token is made. */
  begin(collector: Collector): void {
    const { stream, unit, inherited, forward } = collector;
    const { macros, once, counter } = stream.workspace;
    const { pins, standIns, bindings } = macros;
    const { involvedMembers, wrappedMembers } = collector.tables;
    const { names, tags } = collector.tables.scopes;
    const { inclusions, arms, optional, ignored, diagnostics } = stream.reader;
    const { typedefs, linked } = unit;
    [this.collector, this.stream] = [collector, stream];
    // The tables that most often disagree come first.
    this.tables = [pins, standIns, once, counter, names.table, tags.table, bindings, involvedMembers, wrappedMembers];
    const preprocessed = { files: inclusions.all, searches: inclusions.searches, arms, optional, ignored, diagnostics };
    const parsed = { typedefs, linked, inherited, declared: forward.declared, completed: forward.completed };
    this.lists = { ...preprocessed, ...parsed, leftOut: this.pruning.allLeftOut };
    this.cache.lendTo(forward);
  }

  replays(entered: Entered, folder: number, diverted: boolean): boolean {
    const { pruning, open } = this;
    const { lexed } = entered;
    const isClean = !diverted && this.isBetweenDeclarations;
    const header = isClean ? this.cache.find(lexed, (each) => this.fits(each, folder)) : undefined;
    if (header) return (this.replay(header, entered), true);

    const isPartial = lexed.file.owned && !pruning.readsAll;
    if (isPartial && pruning.hasNarrowed && !this.pass.job.reach.files.has(lexed)) throw new UnforeseenFile();
    const count = (this.counts.get(lexed) ?? 0) + 1;
    this.counts.set(lexed, count);
    if (!isClean || count > PER_PASS || (isPartial && !this.mayReadInFull(lexed))) {
      if (isPartial) for (const around of open) if (around) around.whole = false;
      return (open.push(undefined), false);
    }
    for (const table of this.tables) table.beginTrace();
    const lengths = Object.values(this.lists).map((list: unknown[]) => list.length);
    open.push({ lexed, folder, lengths, guesses: this.collector.guesses, whole: true });
    pruning.readsAll ||= lexed.file.owned;
    return false;
  }

  left(): void {
    const recording = this.open.pop();
    if (!recording) return;
    const { names, tags } = this.collector.tables.scopes;
    const isSound = recording.whole && recording.guesses === this.collector.guesses && this.isBetweenDeclarations;
    // If the header used a declaration that no other pass can have, its recording would never fit.
    const mayFit = (): boolean =>
      tags.table.hasFoundOnly(({ shared }) => shared === true) &&
      names.table.hasFoundOnly((each) => each.shared === true || canBeAlike(each));
    if (isSound && mayFit()) this.record(recording);
    for (const table of this.tables) table.endTrace();
    this.pruning.readsAll = this.open.some((each) => each?.lexed.file.owned);
  }

  keep(): void {
    for (const header of this.recorded) header.weight &&= weightOf(this.pass.reading);
    this.cache.add(this.recorded);
  }

  private get isBetweenDeclarations(): boolean {
    const { boundary, earlyEnums } = this.collector.parser;
    const { records, macros } = this.stream.workspace;
    return boundary === records.outputCount && earlyEnums.size === 0 && macros.pushed.length === 0;
  }

  private mayReadInFull(lexed: LexedFile): boolean {
    const { pruning, pass } = this;
    return !pruning.narrows || (!pruning.hasNarrowed && lexed !== this.clashing && pass.records(lexed));
  }

  private forcedIn(files: ReadonlySet<LexedFile>): Directive[] {
    const forced = files.size > 0 ? [...(this.pass.configuration?.forced ?? [])] : [];
    return forced.filter(({ hash }) => files.has(this.run.sources.lexedAt(hash)));
  }

  private fits(header: Header, folder: number): boolean {
    const { job, reading } = this.pass;
    const { path } = this.stream.reader.inclusions;
    const { paths, searches, traces } = header;
    const variant = reading.variant === true && header.diagnostics.length + this.lists.diagnostics.length === 0;
    const weight = weightOf({ rank: reading.rank, flags: reading.flags, variant });
    if (header.target !== job.options.compiler.target || (header.weight || Infinity) < weight) return false;
    if (header.folder !== undefined && header.folder !== (path.folders[folder] ?? '')) return false;
    if (!this.tables.every((table, i) => table.agrees(traces[i]!))) return false;
    const findsSame = (): boolean => searches.every((search) => path.repeats(this.run.text.project, search));
    if (!cached(paths, path, findsSame) || !this.suitsOwnText(header)) return false;
    const completed = header.declared.filter(({ members }) => members);
    if (completed.some((structure) => this.isDefinedAround(structure))) return ((this.clashing = header.lexed), false);
    // The first failure rules out only the recording with that very struct. Later ones rule out all with its tag.
    return !this.pass.avoided.some((each, i) =>
      completed.some((structure) => each === structure || (i > 0 && each.tag === structure.tag)),
    );
  }

  /** Whether the struct is defined in a file that is being read, so that the definition cannot be replayed. */
  private isDefinedAround({ brace = 0 }: Structure): boolean {
    const { stack } = this.stream.reader.inclusions;
    return stack.some(({ lexed: { file, first, end } }) => file.owned && brace >= first && brace < end);
  }

  private suitsOwnText(header: Header): boolean {
    const { job, revisit, configuration } = this.pass;
    const { sources, relevance, text } = this.run;
    const { owned, optional, ignored, leftOut } = header;
    if (owned.size === 0) return true;
    // Replaying a header skips its text. If this pass was started to read something in that header, such as a function
    // body left out earlier, read it for real.
    const mustSee = revisit && (revisit.aside || !revisit.configuration) ? revisit.tokens : [];
    if (owned.has(job.main) || mustSee.some((token) => owned.has(sources.lexedAt(token)))) return false;
    const forced = this.forcedIn(owned);
    if (forced.length !== header.forced.length || !forced.every((arm) => header.forced.includes(arm))) return false;
    if (!ignored.every((macro) => configuration?.ignores?.(macro))) return false;
    if (configuration && optional.some((macro) => configuration.ignores?.(macro))) return false;
    const isRelevant = (brace: number): boolean => !relevance.isUnrelated(brace, text.bodies.closeOf(brace)!);
    if (header.version !== relevance.version && leftOut.some(isRelevant)) return false;
    header.version = relevance.version;
    return true;
  }

  private replay(header: Header, entered: Entered): void {
    const { lists } = this;
    const { forward, settings } = this.collector;
    const { reader } = this.stream;
    this.tables.forEach((table, i) => table.replay(header.traces[i]!));
    reader.inclusions.count(entered);
    for (const file of header.files) reader.inclusions.count(file);
    for (const arm of header.arms) reader.take(arm);
    for (const problem of header.diagnostics) reader.note(problem);
    for (const structure of header.declared) forward.borrow(structure);
    for (const structure of header.completed) {
      forward.restore(structure);
      if (structure.holdsTracked) for (const name of structure.earlyNames ?? []) settings.onHolder?.(name);
    }
    const others = this.open.some(Boolean) ? (['searches', 'optional', 'ignored', 'leftOut'] as const) : [];
    for (const name of ['typedefs', 'inherited', ...others] as const)
      for (const each of header[name]) (lists[name] as unknown[]).push(each);
  }

  private record({ lexed, folder, lengths }: Recording): void {
    const added = Object.entries(this.lists).map(([name, list], i) => [name, (list as unknown[]).slice(lengths[i])]);
    const own = Object.fromEntries(added) as Lists;
    const files = own.files.map((each) => each.lexed);
    if (files.some(({ problem }) => problem)) return;
    const traces = this.tables.map((table) => table.trace());
    for (const { after } of traces)
      for (const value of after) if (typeof value === 'object' && 'shared' in value!) value.shared = true;
    const owned = new Set(files.filter(({ file }) => file.owned));
    const typedefs = own.typedefs.filter(({ typedef }) => typedef.tracked);
    const { path } = this.stream.reader.inclusions;
    const [declaredHere, declaredBefore] = [new Set(own.declared), new Set(this.lists.declared)];
    this.recorded.push({
      ...own,
      files: own.files.slice(1),
      typedefs,
      linked: [],
      inherited: [...own.inherited, ...own.linked.filter(({ privateTo }) => privateTo !== undefined)],
      declared: own.declared.filter(({ members }) => !members),
      completed: own.completed.filter((each) => declaredBefore.has(each) && !declaredHere.has(each)),
      lexed,
      target: this.pass.job.options.compiler.target,
      traces,
      owned,
      forced: this.forcedIn(owned),
      folder: lexed.directives.some(({ kind }) => kind === 'include_next') ? (path.folders[folder] ?? '') : undefined,
      paths: new Map([[path, true]]),
      weight: owned.size + typedefs.length,
      version: -1,
    });
  }
}
