/** What is wrong with a unit as it is built. Only a named build can refuse the migration. */
import { isBuiltin } from '../../c/typing/calls.js';
import { involves } from '../../c/types/derive.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { problemOf } from '../../c/lex/problems.js';
import type { Pass } from './pass.js';
import type { Run } from './run.js';
import { touches } from '../relevance/marks.js';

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

const asWarning = (problem: Diagnostic): Diagnostic => ({ ...problem, severity: 'warning' });

interface Problem {
  readonly diagnostic: Diagnostic;
  /** Whether it kept code that touches a tracked type from being read. */
  grave: boolean;
}

export class Problems {
  private readonly all = new Map<string, Problem>();

  constructor(private readonly run: Pick<Run, 'sources' | 'relevance' | 'coverage'>) {}

  addPass({ stream, parsed, reading, job }: Pass): void {
    const named = reading.rank === NAMED;
    const unreadable = !stream.cutBy && parsed.faults.some(({ diagnostic }) => diagnostic.severity === 'error');
    const reachTouches = (): boolean => [...job.reach.files.keys()].some((lexed) => this.touchesType(lexed));
    let needsHeaders: boolean | undefined;
    for (const problem of stream.diagnostics) {
      if (problem.id !== 'missing-header') {
        if (named) this.add(problem, unreadable || (stream.cutBy !== undefined && reachTouches()));
        else if (problem.id === 'bad-file' || problem.id === 'input-limit') this.add(asWarning(problem), false);
      } else if ((needsHeaders ??= unreadable || parsed.sites.some(meetsUndeclared))) {
        const consequence = named
          ? 'code that uses the type cannot be read without it'
          : 'what it declares is taken to be plain';
        const message = `${problem.message}, and ${consequence}`;
        this.add({ ...problem, message, severity: named ? 'error' : 'warning' }, named);
      }
    }
    // A unit that a limit cut short ends in the middle of something, which is no fault of its own.
    if (named && !stream.cutBy) for (const { diagnostic } of parsed.faults) this.add(diagnostic, true);
  }

  /** Called last, when all marks are known. An error stays one only if a use of a tracked type may be lost to it. */
  finish(): Diagnostic[] {
    const { sources, coverage } = this.run;
    for (const lexed of sources.files) {
      const problem = lexed.file.owned && !coverage.entered.has(lexed) ? problemOf(lexed, sources) : undefined;
      if (problem !== undefined) this.add(asWarning(problem), false);
    }
    const files = new Map(sources.files.map((lexed) => [lexed.file.path, lexed]));
    return [...this.all.values()].map(({ diagnostic, grave }) => {
      if (diagnostic.severity !== 'error' || grave) return diagnostic;
      const lexed = files.get(diagnostic.place?.file.path ?? '');
      return lexed?.file.owned && this.touchesType(lexed) ? diagnostic : asWarning(diagnostic);
    });
  }

  private touchesType({ first, end }: LexedFile): boolean {
    return touches(this.run.relevance.within(first, end));
  }

  private add(diagnostic: Diagnostic, grave: boolean): void {
    const { id, place, message, severity } = diagnostic;
    const key = id === 'missing-header' ? `${grave} ${message}` : `${place?.file.path} ${place?.offset} ${message}`;
    const earlier = this.all.get(key);
    if (earlier && (severity !== 'error' || earlier.diagnostic.severity === 'error')) earlier.grave ||= grave;
    else this.all.set(key, { diagnostic, grave });
  }
}
