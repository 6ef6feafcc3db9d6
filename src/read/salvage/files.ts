/** Reads a file that has errors: its SDK is missing, it is in a vendor's dialect, or it is no unit by itself. */
import { isSource } from '../../project/files/languages.js';
import type { Definition } from '../../c/lex/definition.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { OPEN } from '../../c/lex/symbols.js';
import { Pass } from '../passes/pass.js';
import type { Job, Run } from '../passes/run.js';
import { hideDialect } from './dialect.js';

/** One failed declaration can hide another, as a function's head hides its body. */
const ROUNDS = 3;

/** Whether some text declares a function of the macro's name, and so cannot be meant to see the macro. */
function namesFunction({ sources, bodies }: Run, { name, parameters }: Definition): boolean {
  const declares = (token: SourceToken): boolean =>
    sources.sym(token + 1) === OPEN &&
    /^[\w*]+$/.test(sources.text(token - 1)) &&
    !sources.inDirective(token) &&
    !bodies.text.holds(token) &&
    sources.text(token - 1) !== 'return';
  return parameters === undefined && sources.occurrencesOf(name).some(declares);
}

/** The macros of the named builds' headers, one for each name. */
export function lendableMacros(run: Run): Definition[] {
  const macros = new Map<Sym, Definition>();
  for (const macro of run.known.namedMacros)
    if (!macros.has(macro.sym) && !isSource(macro.file.path)) macros.set(macro.sym, macro);
  return [...macros.values()].filter((macro) => !namesFunction(run, macro));
}

/** The job gets the macros that it does not define, but would if nothing were missing. */
export function salvageFile(run: Run, job: Job, lendable: readonly Definition[]): void {
  const { sources } = run;
  const isReached = ({ nameToken }: Definition): boolean => job.reach.files.has(sources.lexedAt(nameToken));
  const lent = lendable.filter(({ sym }) => !sources.definitionsOfSym(sym).some(isReached));
  job.standIns = new Map(lent.map((macro) => [macro.sym, macro]));
  for (let round = 1; ; round++) {
    const pass = new Pass(run, job);
    const failed = pass.checked.faults.filter(({ diagnostic }) => diagnostic.id === 'syntax-error');
    const matters = round < ROUNDS && failed.some(({ diagnostic }) => diagnostic.severity === 'error');
    if (!matters || failed.filter((fault) => hideDialect(run, pass.stream, fault)).length === 0) return pass.keep();
  }
}
