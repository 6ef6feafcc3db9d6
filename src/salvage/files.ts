/** Reads a file that has errors: its SDK is missing, it is in a vendor's dialect, or it is no unit by itself. */
import { isSource } from '../project/languages.js';
import type { Definition } from '../preprocess/definition.js';
import type { Sym } from '../preprocess/provenance.js';
import { Pass } from '../survey/pass.js';
import type { Job, Run } from '../survey/run.js';
import { hideDialect } from './dialect.js';

/** One failed declaration can hide another, as a function's head hides its body. */
const ROUNDS = 3;

/** The macros of the named builds' headers that the job does not include, but would if nothing were missing. */
function lentMacros({ known, sources }: Run, { reach }: Job): Map<Sym, Definition> {
  const macros = new Map<Sym, Definition>();
  const isReached = ({ nameToken }: Definition): boolean => reach.files.has(sources.lexedAt(nameToken));
  for (const macro of known.namedMacros) {
    if (macros.has(macro.sym) || isSource(macro.file.path)) continue;
    if (!sources.definitionsOfSym(macro.sym).some(isReached)) macros.set(macro.sym, macro);
  }
  return macros;
}

export function salvageFile(run: Run, job: Job): void {
  job.standIns = lentMacros(run, job);
  for (let round = 1; ; round++) {
    const pass = new Pass(run, job);
    const failed = pass.checked.faults.filter(({ diagnostic }) => diagnostic.id === 'syntax-error');
    const matters = round < ROUNDS && failed.some(({ diagnostic }) => diagnostic.severity === 'error');
    if (!matters || failed.filter((fault) => hideDialect(run, pass.stream, fault)).length === 0) return pass.keep();
  }
}
