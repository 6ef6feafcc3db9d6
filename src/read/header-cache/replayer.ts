/** Replays the recorded headers that fit one pass, and records those that it has to read. */
import { canBeAlike } from '../../c/parse/alike.js';
import type { Parser } from '../../c/parse/parser.js';
import { type Reading, weightOf } from '../../c/syntax/reading.js';
import type { Structure } from '../../c/types/types.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { Entered, HeaderWatcher } from '../../c/preprocess/inclusions.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import type { Traceable } from '../../c/lex/table.js';
import type { Header, Lists } from './headers.js';
import type { Focus, Pruning } from '../relevance/pruning.js';
import type { Job, Run } from '../passes/run.js';
import { touches } from '../relevance/taint.js';

/** Thrown when a macro names a file that may need the declarations which have been left out. */
export class UnforeseenFile extends Error {}

export interface PassSettings {
  readonly job: Job;
  readonly reading: Reading;
  readonly focus: Focus | undefined;
  readonly configuration: Configuration | undefined;
  /** The structs that it has been found to define, and so cannot borrow. */
  readonly avoided: readonly Structure[];
  /** Whether to read one of the project's headers in full, so as to record it. */
  readonly records: (lexed: LexedFile) => boolean;
}

/** How things stood when a header was entered. */
interface Recording {
  readonly lexed: LexedFile;
  readonly folder: number;
  readonly lengths: readonly number[];
  readonly doubts: number;
  /** Whether the project's text in it is read in full. */
  whole: boolean;
}

/** How often one pass records one file. `<stddef.h>` gives something else each time. */
const PER_PASS = 8;

export class Replayer implements HeaderWatcher {
  private c!: Parser;
  private stream!: UnitStream;
  private lists!: Lists;
  private tables!: readonly Traceable[];
  /** For each header that is being read. */
  private readonly open: (Recording | undefined)[] = [];
  private readonly recorded: Header[] = [];
  private readonly counts = new Map<LexedFile, number>();
  /** The latest header that would have fitted, but for such a struct. Another recording would fare no better. */
  private clashing: LexedFile | undefined;

  constructor(
    private readonly run: Run,
    private readonly pass: PassSettings,
    private readonly pruning: Pruning,
  ) {}

  begin(c: Parser, stream: UnitStream): void {
    const { macros, once, counter } = this.run.workspace;
    const { names, tags, involvedMembers, wrappedMembers } = c.scopes;
    const { inclusions, arms, optional, ignored, diagnostics } = stream.reader;
    const { typedefs, linked, inherited, forward } = c;
    [this.c, this.stream] = [c, stream];
    // Those that most often disagree come first.
    this.tables = [
      ...[macros.pins, macros.standIns, once, counter, names.table, tags.table],
      ...[macros.bindings, involvedMembers, wrappedMembers],
    ];
    this.lists = {
      ...{ files: inclusions.all, searches: inclusions.searches, arms, optional, ignored, diagnostics },
      ...{ leftOut: this.pruning.allLeftOut, typedefs, linked, inherited },
      ...{ declared: forward.declared, completed: forward.completed },
    };
    this.run.headers.lendTo(forward);
  }

  replays(entered: Entered, folder: number, diverted: boolean): boolean {
    const { pruning, open } = this;
    const { lexed } = entered;
    const isClean = !diverted && this.isBetweenDeclarations;
    const header = isClean ? this.run.headers.find(lexed, (each) => this.fits(each, folder)) : undefined;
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
    open.push({ lexed, folder, lengths, doubts: this.c.doubts, whole: true });
    pruning.readsAll ||= lexed.file.owned;
    return false;
  }

  left(): void {
    const recording = this.open.pop();
    if (!recording) return;
    const { names, tags } = this.c.scopes;
    const isSound = recording.whole && recording.doubts === this.c.doubts && this.isBetweenDeclarations;
    // What rests on a declaration that no other pass has would never fit again.
    const mayFit = (): boolean =>
      tags.table.hasFoundOnly(({ shared }) => shared === true) &&
      names.table.hasFoundOnly((each) => each.shared === true || canBeAlike(each));
    if (isSound && mayFit()) this.record(recording);
    for (const table of this.tables) table.endTrace();
    this.pruning.readsAll = this.open.some((each) => each?.lexed.file.owned);
  }

  keep(): void {
    for (const header of this.recorded) header.weight &&= weightOf(this.pass.reading);
    this.run.headers.add(this.recorded);
  }

  private get isBetweenDeclarations(): boolean {
    const { boundary, earlyEnums } = this.c;
    const { records, macros } = this.run.workspace;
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
    if (
      header.target !== job.options.compiler.target ||
      (header.weight || Infinity) < weightOf({ rank: reading.rank, flags: reading.flags, variant })
    )
      return false;
    if (header.folder !== undefined && header.folder !== (path.folders[folder] ?? '')) return false;
    if (!this.tables.every((table, i) => table.agrees(traces[i]!))) return false;
    if (!paths.has(path))
      paths.set(
        path,
        searches.every((search) => path.repeats(this.run.project, search)),
      );
    if (!paths.get(path)! || !this.suitsOwnText(header)) return false;
    const completed = header.declared.filter(({ members }) => members);
    if (completed.some((structure) => this.isDefinedAround(structure))) return ((this.clashing = header.lexed), false);
    // After the first failure, another recording of the same header may still do.
    return !this.pass.avoided.some((each, i) =>
      completed.some((structure) => each === structure || (i > 0 && each.tag === structure.tag)),
    );
  }

  /** Whether its definition lies in a file that is being read, and so cannot be replayed. */
  private isDefinedAround({ brace = 0 }: Structure): boolean {
    const { stack } = this.stream.reader.inclusions;
    return stack.some(({ lexed: { file, first, end } }) => file.owned && brace >= first && brace < end);
  }

  private suitsOwnText(header: Header): boolean {
    const { job, focus, configuration } = this.pass;
    const { sources, taint, bodies } = this.run;
    const { owned, optional, ignored, leftOut } = header;
    if (owned.size === 0) return true;
    // Text that is read aside, and a body that was skipped, must be come to.
    const mustSee = focus && (focus.aside || !focus.configuration) ? focus.tokens : [];
    if (owned.has(job.main) || mustSee.some((token) => owned.has(sources.lexedAt(token)))) return false;
    const forced = this.forcedIn(owned);
    if (forced.length !== header.forced.length || !forced.every((arm) => header.forced.includes(arm))) return false;
    if (!ignored.every((macro) => configuration?.ignores?.(macro))) return false;
    if (configuration && optional.some((macro) => configuration.ignores?.(macro))) return false;
    const isRelevant = (brace: number): boolean => touches(taint.within(brace + 1, bodies.closeOf(brace)!));
    if (header.version !== taint.version && leftOut.some(isRelevant)) return false;
    header.version = taint.version;
    return true;
  }

  private replay(header: Header, entered: Entered): void {
    const { c, lists } = this;
    const { reader } = this.stream;
    this.tables.forEach((table, i) => table.replay(header.traces[i]!));
    reader.inclusions.count(entered);
    for (const file of header.files) reader.inclusions.count(file);
    for (const arm of header.arms) reader.take(arm);
    for (const problem of header.diagnostics) reader.note(problem);
    for (const structure of header.declared) c.forward.borrow(structure);
    for (const structure of header.completed) {
      c.forward.restore(structure);
      if (structure.holdsTracked) for (const name of structure.earlyNames ?? []) c.taintHolder(name);
    }
    const others = this.open.some(Boolean) ? (['searches', 'optional', 'ignored', 'leftOut'] as const) : [];
    for (const name of ['typedefs', 'inherited', ...others] as const)
      for (const each of header[name]) (lists[name] as unknown[]).push(each);
  }

  private record({ lexed, folder, lengths }: Recording): void {
    const stretches = Object.entries(this.lists).map(([name, list], i) => [
      name,
      (list as unknown[]).slice(lengths[i]),
    ]);
    const own = Object.fromEntries(stretches) as Lists;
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
