/** Reads a file that has errors: its SDK is missing, it is in a vendor's dialect, or it is no unit by itself. */
import { isSource } from '../../project/files/languages.js';
import type { Definition } from '../../c/lex/definition.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { OPEN } from '../../c/lex/symbols.js';
import type { Job } from '../passes/job.js';
import type { Pass, Passes } from '../passes/pass.js';
import type { Run } from '../passes/run.js';
import { Dialect } from './dialect.js';

/** Passes over one file. An error can hide another, as one in a function's head hides those in its body. */
const ROUNDS = 3;

/**
 * Whether some text seems to declare a function of the macro's name, and so cannot be meant to see the macro. This scan
 * covers every use of every header's macro, and decides only which macros to try on a file that has errors.
 */
function namesFunction({ sources, text }: Run, { name, parameters }: Definition): boolean {
  const declares = (token: SourceToken): boolean =>
    sources.sym(token + 1) === OPEN &&
    /^[\w*]+$/.test(sources.text(token - 1)) &&
    !sources.inDirective(token) &&
    !text.bodies.text.holds(token) &&
    sources.text(token - 1) !== 'return';
  return parameters === undefined && sources.occurrencesOf(name).some(declares);
}

/** The macros of the named builds' headers, one for each name. */
function lendableMacros(run: Run): Definition[] {
  const macros = new Map<Sym, Definition>();
  for (const macro of run.known.namedBuildMacros)
    if (!macros.has(macro.sym) && !isSource(macro.file.path)) macros.set(macro.sym, macro);
  return [...macros.values()].filter((macro) => !namesFunction(run, macro));
}

export class FileSalvage {
  private readonly dialect: Dialect;
  private lendable: readonly Definition[] | undefined;

  constructor(
    private readonly run: Run,
    private readonly passes: Passes,
  ) {
    this.dialect = new Dialect(run);
  }

  /** Makes the best pass that it can. The job borrows the project's macros that none of its own files defines. */
  read(job: Job): Pass {
    const { sources } = this.run;
    const isReached = ({ nameToken }: Definition): boolean => job.reach.files.has(sources.lexedAt(nameToken));
    this.lendable ??= lendableMacros(this.run);
    const lent = this.lendable.filter(({ sym }) => !sources.definitionsOfSym(sym).some(isReached));
    job.standIns = new Map(lent.map((macro) => [macro.sym, macro]));
    for (let round = 1; ; round++) {
      const pass = this.passes.make(job);
      if (round === ROUNDS || this.hideDialect(pass) === 0) return pass;
    }
  }

  /** Gives the number of words that it has newly hidden. */
  private hideDialect({ stream, parsed }: Pass): number {
    const failed = parsed.faults.filter(({ diagnostic }) => diagnostic.id === 'syntax-error');
    if (!failed.some(({ diagnostic }) => diagnostic.severity === 'error')) return 0;
    let count = 0;
    for (const fault of failed) {
      const words = this.dialect.wordsIn(stream, fault);
      this.run.sources.hide(words);
      count += words.length;
    }
    return count;
  }
}
