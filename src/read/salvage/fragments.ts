/** Finds the text that can touch a tracked type, and that no configuration compiles. */
import type { Exploration } from '../configurations/index.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import { EXPANDED, READ } from '../../c/lex/lexer.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { spellingOf } from '../../c/lex/provenance.js';
import { CLOSE, COMMA, HASH, OPEN } from '../../c/lex/symbols.js';
import { isSource } from '../../project/files/languages.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import { HOLDER, INVOLVED, LIST, LOCAL, touches } from '../relevance/marks.js';
import type { Drop } from '../passes/uses.js';

interface Text {
  /** The job in whose scope it is read, once that has passed `anchor`. */
  readonly job: Job;
  readonly anchor: SourceToken;
  readonly first: SourceToken;
  readonly end: SourceToken;
}

export type Fragment =
  /** An arm such as `#if 0`, with the arms inside it. */
  | (Text & { readonly kind: 'arm'; readonly arm: Directive })
  /** An argument that its macro drops. It is `whole` unless it lies in another macro's body, or is partly used. */
  | (Text & { readonly kind: 'argument'; readonly drop: Drop; readonly name: SourceToken; readonly whole: boolean })
  /** The body of a macro that nothing expands. */
  | (Text & { readonly kind: 'macro'; readonly macro: Definition });

/** A macro such as `UNUSED(x)` drops its argument on purpose, whatever the type. */
const DISCARDS = /unused|ignore|unreferenced/i;

function isRead({ sources }: Run, first: SourceToken, end: SourceToken): boolean {
  return sources.tokens.flags.subarray(first, end).some((flags) => (flags & READ) !== 0);
}

function armsIn(run: Run, { arms }: Exploration, lexed: LexedFile, job: Job): Fragment[] {
  const found = new Set<Directive>();
  for (const [arm, ranges] of arms.codeOf(lexed)) {
    if (arm === undefined || run.coverage.hasTaken(arm) || run.text.isGenerated(arm.hash)) continue;
    const marks = ranges.reduce((all, { first, end }) => all | run.relevance.within(first, end), 0);
    const inSite = run.coverage.isInSite(arm.hash) && (arms.exclusionOf(arm) === undefined || (marks & LOCAL) !== 0);
    if (!inSite && !touches(marks)) continue;
    // If a pass came to the arm and failed on part of it, that part is already listed as a gap.
    if (ranges.some(({ first, end }) => isRead(run, first, end))) continue;
    const isDead = (each: Directive): boolean =>
      !run.coverage.hasTaken(each) && !isRead(run, each.end, each.next!.hash);
    let outermost = arm;
    while (outermost.parent && isDead(outermost.parent)) outermost = outermost.parent;
    found.add(outermost);
  }
  return [...found].map((arm) => ({
    kind: 'arm',
    job,
    arm,
    anchor: arm.opener!.hash,
    first: arm.end,
    end: arm.next!.hash,
  }));
}

/** Whether the body only names a type, as in `#define TICK const tick_t *`, and so needs no edit. */
function isTypeName({ sources, findings }: Run, { bodyStart, bodyEnd }: Definition): boolean {
  const body = [...sources.tokens.syms.subarray(bodyStart, bodyEnd)];
  return body.every((sym) => findings.typeNames.has(sym) || /^(\*|const|volatile)$/.test(sources.spelling(sym)));
}

function macrosIn(run: Run, { arms, goals }: Exploration, { directives }: LexedFile, job: Job): Fragment[] {
  const { sources, relevance, known } = run;
  const isExpanded = ({ bodyStart, bodyEnd }: Definition): boolean => isRead(run, bodyStart, bodyEnd);
  return directives.flatMap(({ definition: macro, parent, hash }): Fragment[] => {
    if (macro === undefined || macro.bodyStart === macro.bodyEnd) return [];
    const marks = relevance.inBody(macro);
    const initialises = (marks & HOLDER) !== 0 && (relevance.of(macro.sym) & LIST) !== 0;
    if ((marks & INVOLVED) === 0 && !initialises && !known.stubbedBy(macro)) return [];
    if (isExpanded(macro) || arms.exclusionOf(parent) !== undefined || run.text.isGenerated(hash)) return [];
    if (isTypeName(run, macro)) return [];
    // A definition that is spelled like an expanded one gets that one's edits.
    const spelling = spellingOf(macro, sources);
    const isSame = (other: Definition): boolean =>
      isExpanded(other) &&
      (other.file === macro.file || !isSource(macro.file.path)) &&
      spellingOf(other, sources) === spelling;
    if (sources.definitionsOfSym(macro.sym).some(isSame) || goals.equivalence.isRename(macro)) return [];
    return [{ kind: 'macro', job, macro, anchor: hash, first: macro.bodyStart, end: macro.bodyEnd }];
  });
}

/** The argument that a token lies in, of the nearest invocation around it. */
function argumentAround({ sources }: Run, token: SourceToken): { first: SourceToken; end: SourceToken } | undefined {
  const { syms, flags } = sources.tokens;
  const bounds = sources.lexedAt(token);
  let first: SourceToken | undefined;
  let at = token - 1;
  for (let depth = 0; at > bounds.first && !sources.inDirective(at); at--) {
    if (syms[at] === CLOSE) depth++;
    else if (syms[at] === COMMA && depth === 0) first ??= at + 1;
    else if (syms[at] !== OPEN) continue;
    else if (depth > 0) depth--;
    else if ((flags[at - 1]! & EXPANDED) !== 0) break;
    else first = undefined;
  }
  if (syms[at] !== OPEN || sources.inDirective(at)) return undefined;
  let end = (first ??= at + 1);
  for (let depth = 0; end < bounds.end && (depth > 0 || (syms[end] !== COMMA && syms[end] !== CLOSE)); end++)
    depth += syms[end] === OPEN ? 1 : syms[end] === CLOSE ? -1 : 0;
  return { first, end };
}

function argumentsIn(run: Run, { goals }: Exploration, job: Job, found: Map<SourceToken, Fragment>): void {
  const { sources } = run;
  for (const [name, drop] of job.uses.drops) {
    if (!drop.involved || !goals.isStillDropped(name) || !run.text.isEditable(name) || DISCARDS.test(drop.macro.name))
      continue;
    const { bodyStart, bodyEnd, parameterSyms } = drop.macro;
    const body = sources.tokens.syms.subarray(bodyStart, bodyEnd);
    const isQuoted = body.some((sym, i) => sym === parameterSyms[drop.parameter] && body[i - 1] === HASH);
    if (isQuoted && goals.keepersOf(drop).length === 0) continue;
    const text = argumentAround(run, name);
    const whole = text !== undefined && !isRead(run, text.first, text.end);
    const { first, end } = whole ? text : { first: name, end: name + 1 };
    if (!found.has(first))
      found.set(first, { kind: 'argument', job, drop, name, whole, anchor: drop.tokens[0]!, first, end });
  }
}

export function fragmentsOf(run: Run, exploration: Exploration, jobs: readonly Job[]): Fragment[] {
  const dropped = new Map<SourceToken, Fragment>();
  for (const job of jobs) argumentsIn(run, exploration, job, dropped);
  return [
    ...[...run.coverage.entered].flatMap(([lexed, job]) => [
      ...armsIn(run, exploration, lexed, job),
      ...macrosIn(run, exploration, lexed, job),
    ]),
    ...dropped.values(),
  ];
}
