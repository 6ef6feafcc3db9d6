/** What is wrong with a unit as it is built. Only a named build can refuse the migration. */
import { isBuiltin } from '../../c/typing/calls.js';
import { involves } from '../../c/types/derive.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import { problemOf } from '../../c/lex/problems.js';
import type { Pass } from './pass.js';
import type { Run } from './run.js';
import { touches } from '../relevance/taint.js';

/** Whether the type is handed to something that a missing header would have declared, which may be a macro. */
function meetsUndeclared(site: Site): boolean {
  let meets = false;
  const isUndeclared = (node: Expression): boolean =>
    node.kind === 'name' && node.refers === 'undeclared' && !isBuiltin(node.name);
  forEachExpression(site, (node) => {
    meets ||= node.kind === 'call' && isUndeclared(node.callee) && node.arguments.some(({ type }) => involves(type));
  });
  return meets;
}

export function keepProblems({ findings, taint }: Run, { stream, checked, reading, job }: Pass): void {
  const named = reading.rank === NAMED;
  const unreadable = !stream.cutBy && checked.diagnostics.some(({ severity }) => severity === 'error');
  const reachTouches = (): boolean =>
    [...job.reach.files.keys()].some(({ first, end }) => touches(taint.within(first, end)));
  let guesses: boolean | undefined;
  for (const problem of stream.diagnostics) {
    if (problem.id !== 'missing-header') {
      if (named) findings.addProblem(problem, unreadable || (stream.cutBy !== undefined && reachTouches()));
      else if (problem.id === 'bad-file' || problem.id === 'input-limit')
        findings.addProblem({ ...problem, severity: 'warning' }, false);
      continue;
    }
    guesses ??= unreadable || checked.sites.some(meetsUndeclared);
    if (!guesses) continue;
    const consequence = named
      ? 'code that uses the type cannot be read without it'
      : 'what it declares is taken to be plain';
    const message = `${problem.message}, and ${consequence}`;
    findings.addProblem({ ...problem, message, severity: named ? 'error' : 'warning' }, named);
  }
  // A unit that a limit cut short ends in the middle of something, which is no fault of its own.
  if (named && !stream.cutBy) for (const problem of checked.diagnostics) findings.addProblem(problem, true);
}

/** A fault in a file refuses the migration only if a use of a tracked type may be lost to it. */
export function diagnosticsOf({ findings, sources, taint, entered }: Run): Diagnostic[] {
  for (const lexed of sources.files) {
    const problem = lexed.file.owned && !entered.has(lexed) ? problemOf(lexed, sources) : undefined;
    if (problem !== undefined) findings.addProblem({ ...problem, severity: 'warning' }, false);
  }
  const files = new Map(sources.files.map((lexed) => [lexed.file.path, lexed]));
  return [...findings.problems.values()].map(({ diagnostic, grave }): Diagnostic => {
    if (diagnostic.severity !== 'error' || grave) return diagnostic;
    const lexed = files.get(diagnostic.place?.file.path ?? '');
    const matters = lexed?.file.owned && touches(taint.within(lexed.first, lexed.end));
    return matters ? diagnostic : { ...diagnostic, severity: 'warning' };
  });
}
