/**
 * Picks the rivals of a job's headers that are worth a pass. A project may have a hundred ports, and most agree. So one
 * is read only if it gives a new meaning to a name that an item depends on, or that may bring the type into plain code:
 *
 *     #define counter_read() uptime()     the other ports have a function that returns `unsigned long`
 */
import { dirname, sep } from 'node:path';
import { cached } from '../../../base/collections.js';
import type { Definition } from '../../../c/lex/definition.js';
import type { LexedFile } from '../../../c/lex/directives.js';
import type { Sym } from '../../../c/lex/provenance.js';
import { integerConstant } from '../../../c/preprocess/condition.js';
import { literalHeaderName } from '../../../c/preprocess/includes.js';
import { SALVAGED } from '../../../c/syntax/reading.js';
import type { Job } from '../../passes/job.js';
import type { Run } from '../../passes/run.js';
import type { Arms } from '../arms.js';
import type { Baseline } from '../baseline.js';
import { declaredBy, spellingAround, tokensIn } from '../declared-names.js';
import { type Equivalence, isWeightyWord } from '../equivalence.js';
import type { Goal } from '../goal.js';
import { throughMacros } from '../specifier-macros.js';
import { INVOLVED } from '../../relevance/marks.js';
import { type Rival, Rivals } from './rivals.js';

/** By name, a text that is the same for two headers which define or declare it alike. */
type Meanings = ReadonlyMap<Sym, string>;

/** Numbers that fit the same types are alike. */
const WIDTHS = [7, 8, 15, 16, 31, 32, 63, 64];

function withoutValues(text: string): string {
  return text.replace(/\b\d\w*(?![\w.])/g, (number) => {
    const bits = integerConstant(number)?.value.toString(2).length;
    return bits === undefined ? number : `#${WIDTHS.find((width) => bits <= width)}${/[ul]*$/i.exec(number)![0]}`;
  });
}

/** How many of the files lie in each folder, at any depth. */
function countsByFolder(files: readonly LexedFile[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { file } of files)
    for (let folder = dirname(file.path); folder !== dirname(folder); folder = dirname(folder))
      counts.set(folder, (counts.get(folder) ?? 0) + 1);
  return counts;
}

export class OtherPorts {
  private readonly rivals: Rivals;
  private readonly meanings = new Map<LexedFile, Meanings>();
  private readonly kindred = new Map<string, boolean>();
  private readonly counts = new Map<readonly LexedFile[], ReadonlyMap<string, number>>();
  /** The answers of `portsWithPlain`, which hold until another name is marked. */
  private plain = { version: 0, ports: new Map<string, readonly LexedFile[]>() };

  constructor(
    private readonly run: Pick<Run, 'sources' | 'text' | 'relevance' | 'findings'>,
    private readonly arms: Arms,
    private readonly equivalence: Equivalence,
    private readonly baseline: Baseline,
  ) {
    this.rivals = new Rivals(run);
  }

  /** `spelled` are the involved names in the job's code. */
  of(job: Job, spelled: ReadonlySet<Sym>): Goal[] {
    const { sources, relevance } = this.run;
    const { names } = job.dependencies;
    let used: ReadonlySet<Sym> | undefined;
    const matters = (name: Sym): boolean =>
      names.has(name) ||
      ((relevance.of(name) & INVOLVED) !== 0 && (used ??= throughMacros(sources, spelled)).has(name));
    // A unit with errors is a guess, and another port for it is a second one. A raw result suits it without a pass.
    const served = new Map<Sym, boolean>();
    const isServed = (name: Sym): boolean =>
      job.rank === SALVAGED &&
      cached(served, name, () =>
        sources.definitionsOfSym(name).some((macro) => !macro.parameters?.length && this.isPlainElsewhere(macro)),
      );
    const goals: Goal[] = [];
    for (const header of job.entered) {
      const seen = new Set<string>();
      for (const rival of this.rivalsOf(job, header)) {
        const own = this.meaningsOf(header);
        const differing: [Sym, string][] = [];
        for (const [name, text] of this.meaningsOf(rival.lexed))
          if (own.get(name) !== text && matters(name) && !isServed(name)) differing.push([name, text]);
        const before = seen.size;
        for (const meaning of differing) seen.add(meaning.join());
        if (seen.size === before) continue;
        const affects = differing.map(([name]) => name);
        const within = affects.flatMap((name) => [...(names.get(name) ?? [])]);
        const slight = !differing.some(([name, text]) => this.isGrave(name, text) || this.isGrave(name, own.get(name)));
        const key = `${rival.lexed.first} instead ${affects.length}`;
        const [tokens, build] = [[job.reach.files.get(header)!], rival.buildFrom(job.options)];
        goals.push({ key, kind: 'variation', tokens, build, affects, within, slight, reached: () => true });
      }
    }
    return goals;
  }

  /** Whether a header's macro involves a tracked type, and another port gives its name a plain meaning. */
  isPlainElsewhere(macro: Definition): boolean {
    const { sources, relevance } = this.run;
    if (!macro.file.owned || (relevance.inBody(macro) & INVOLVED) === 0) return false;
    const header = sources.lexedAt(macro.nameToken);
    return this.portsWithPlain(macro.sym, header).some((other) => other !== header);
  }

  /** The namesakes of a header that define or declare the name with nothing that is involved. */
  private portsWithPlain(name: Sym, header: LexedFile): readonly LexedFile[] {
    const { sources, relevance } = this.run;
    if (this.plain.version !== relevance.version) this.plain = { version: relevance.version, ports: new Map() };
    const isPlain = (word: string): boolean =>
      word === sources.spelling(name) || (relevance.of(sources.symbols.find(word)) & INVOLVED) === 0;
    const namesakes = this.rivals.namesakesOf(header);
    return cached(this.plain.ports, `${name} ${namesakes[0]?.id}`, () =>
      namesakes.filter((other) => this.meaningsOf(other).get(name)?.split(/[ ;]/).every(isPlain)),
    );
  }

  /** A port's own source is never built with another port. It lies beside the header, or beside its `include` folder. */
  private belongsToPortOf({ main }: Job, header: LexedFile): boolean {
    const namesakes = this.rivals.namesakesOf(header);
    if (namesakes.length < 2) return false;
    const home = dirname(header.file.path).replace(/[\\/]inc(lude)?$/, '');
    if (!main.file.path.startsWith(home + sep)) return false;
    return cached(this.counts, namesakes, () => countsByFolder(namesakes)).get(home) === 1;
  }

  /** Whether a meaning has a tracked type or is weighty. A name of the same spelling as a typed member says nothing. */
  private isGrave(name: Sym, meaning = ''): boolean {
    const { sources, relevance, findings } = this.run;
    const isMacro = sources.definitionsOfSym(name).length > 0;
    return meaning.split(/[ ;]/).some((word) => {
      const sym = sources.symbols.find(word);
      return isWeightyWord(word) || ((relevance.of(sym) & INVOLVED) !== 0 && (isMacro || findings.typeNames.has(sym)));
    });
  }

  private rivalsOf(job: Job, header: LexedFile): Rival[] {
    const hash = job.reach.files.get(header);
    const include = hash ? this.run.sources.directiveBefore(hash) : undefined;
    const isInForce = (macro: Definition): boolean => this.baseline.of(job.baseline).get(macro.sym) === macro;
    if (!include?.includes || this.belongsToPortOf(job, header)) return [];
    return this.rivals
      .of(header, include, isInForce)
      .filter(({ lexed }) => !job.reach.files.has(lexed) && this.areKindred(header, lexed));
  }

  /** Two headers that have no name in common are not for the same purpose, whatever they are called. */
  private areKindred(a: LexedFile, b: LexedFile): boolean {
    return cached(this.kindred, `${a.id} ${b.id}`, () =>
      [...this.meaningsOf(a).keys()].some((name) => name !== a.guard && this.meaningsOf(b).has(name)),
    );
  }

  /** With those of the headers that it includes from its own folder. */
  private meaningsOf(header: LexedFile): Meanings {
    const { sources, text } = this.run;
    return cached(this.meanings, header, () => {
      const meanings = new Map<Sym, string>();
      const add = (name: Sym, meaning: string) =>
        meanings.set(name, `${meanings.get(name) ?? ''};${withoutValues(meaning)}`);
      const files = new Set([header]);
      for (const lexed of files) {
        for (const { definition, includes, operand } of lexed.directives) {
          if (definition) add(definition.sym, this.equivalence.of(definition));
          const name = includes ? literalHeaderName(sources, operand)?.name : undefined;
          const file = name && text.project.find(dirname(lexed.file.path), name);
          if (file && file.owned) files.add(sources.tokensOf(file));
        }
        for (const ranges of this.arms.codeOf(lexed).values()) {
          for (const { token } of declaredBy(sources, tokensIn(ranges)))
            add(sources.sym(token), spellingAround(sources, token));
        }
      }
      return meanings;
    });
  }
}
