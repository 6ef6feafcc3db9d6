/** What a macro means in code when a pin says that it is defined, and nothing in that configuration defines it. */
import { bare } from '../../c/types/types.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Pin } from '../../c/macros/macro-table.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { IDENTIFIER, OPEN } from '../../c/lex/symbols.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import type { Baseline } from './baseline.js';

type Evidence = Pick<Run, 'sources' | 'relevance' | 'findings'>;

export function standInsFor(
  run: Evidence,
  job: Job,
  pins: ReadonlyMap<Sym, Pin>,
  baseline: Baseline,
): Map<Sym, Definition> {
  const { sources } = run;
  const standIns = new Map<Sym, Definition>();
  for (const [sym, pin] of pins) {
    if (pin === 'undefined') continue;
    const own = sources
      .definitionsOfSym(sym)
      .find(({ file, nameToken }) => file.owned && job.reach.files.has(sources.lexedAt(nameToken)));
    const definition = (pin === 'defined' ? (baseline.get(sym) ?? own) : undefined) ?? invent(run, sym, pin);
    if (definition !== undefined) standIns.set(sym, definition);
  }
  return standIns;
}

/**
 * Makes up a definition. The macro's first use in code tells whether it is a number, a prefix, a type or a specifier.
 * One that is called gets none, and stays an undeclared function. No grammar can parse such text before the guess is
 * made. It decides only what to try: the parser judges the result, and no named build has a stand-in.
 */
function invent(run: Evidence, sym: Sym, pin: 'defined' | bigint): Definition | undefined {
  const { sources } = run;
  const name = sources.spelling(sym);
  const use = sources
    .occurrencesOf(name)
    .find((token) => !sources.inDirective(token) || sources.macroAt(token) !== undefined);
  if (use === undefined || (pin === 'defined' && sources.sym(use + 1) === OPEN)) return undefined;
  const body = pin === 'defined' ? bodyFor(run, use) : pin;
  const definition = sources.tokensOfText('<configuration>', `#define ${name} ${body} /* assumed */\n`).directives[0]!
    .definition!;
  definition.standIn = true;
  return definition;
}

/** Whether it is the first argument of a macro that pastes, itself or through others. */
function isPasted(run: Evidence, use: SourceToken): boolean {
  const { sources, relevance } = run;
  if (sources.sym(use - 1) !== OPEN) return false;
  const macros = new Set([sources.sym(use - 2)]);
  for (const macro of macros) {
    if (relevance.pastes.of(macro).some(({ prefix, simple }) => prefix === '' && !simple)) return true;
    for (const { bodyStart } of sources.definitionsOfSym(macro)) macros.add(sources.sym(bodyStart));
  }
  return false;
}

function bodyFor(run: Evidence, use: SourceToken): string {
  const { sources, findings } = run;
  const isName = (token: SourceToken): boolean => sources.symbols.kinds[sources.sym(token)] === IDENTIFIER;
  if (isPasted(run, use)) return `${sources.text(use)}_`;
  if (!isName(use + 1) || sources.inDirective(use + 1) !== sources.inDirective(use)) return '1';
  if (isName(use + 2) || sources.text(use + 2) === '*') return '';
  // In `typedef TICK_TYPE tick;` the macro is assumed to give the base that the typedef has in other configurations.
  const declared = sources.text(use + 1);
  const usual = findings.typedefs.find(({ typedef }) => typedef.name === declared);
  const base = usual && bare(usual.typedef.type);
  if (base?.kind === 'integer' || base?.kind === 'floating') return base.name;
  return base?.kind === 'pointer' ? 'void *' : 'int';
}
