/** The diagnostics of placement: where no edit would do, and what the user should know about those that were made. */
import { cached } from '../base/collections.js';
import { diagnostic, type Diagnostic } from '../base/diagnostics/index.js';
import { type Frame, hostOf, type Sources, type SourceToken, visibleToken } from '../c/lex/provenance.js';
import { TokenSet } from '../c/lex/token-set.js';
import { describeReading, NAMED } from '../c/syntax/reading.js';
import type { Site } from '../c/syntax/syntax.js';
import type { Project } from '../project/model.js';
import type { Unanalysed } from '../read/model.js';
import { mayComputeOtherwise, willNotCompile } from '../read/outcomes.js';
import type { Decisions } from './decisions.js';
import { type Copies, stillDisputed } from './macros/macro-copies.js';
import { firstEdited } from './macros/quotations.js';
import type { Round } from './rules/round.js';
import type { Unplaced } from './votes/edits.js';
import { invocationOf } from './votes/ranges.js';
import { purposesAround, signatureOf, type Vote, wantsEdit } from './votes/votes.js';

function expansionChain(frame: Frame, sources: Sources): NonNullable<Diagnostic['related']> {
  const chain = [];
  for (let host = hostOf(frame); host.kind === 'body'; host = hostOf(host.parent))
    chain.push({ place: sources.place(host.siteFirst), message: `in the expansion of ${host.macro.name}` });
  return chain;
}

function typesOf(votes: readonly Vote[]): string[] {
  const own = votes.flatMap(({ edit }) => edit?.purposes ?? []);
  return [...new Set((own.length > 0 ? own : votes.flatMap(purposesAround)).map(({ type }) => type))];
}

function unplaced(
  { excerpt }: Site,
  { span, purpose: { type }, obstacle }: Unplaced,
  sources: Sources,
  project: Project,
): Diagnostic {
  const frame = excerpt.frames[span.first - excerpt.offset]!;
  const host = hostOf(frame);
  const why =
    host.kind === 'body' &&
    !host.macro.file.owned &&
    (project.whyNotOwned(host.macro.file.path) ?? 'outside the project');
  const where =
    host.kind === 'body'
      ? `macro ${host.macro.name}${why ? `, but ${host.macro.file.display} is ${why}` : ' where it cannot be written'}`
      : 'text that cannot be edited as one piece';
  const place = sources.place(visibleToken(excerpt, span.first));
  const related = expansionChain(frame, sources);
  const message = `${type} needs a conversion ${obstacle ? `around ${obstacle}` : `inside ${where}`}`;
  return diagnostic('cannot-place', message, place, { types: [type], related });
}

/** What one reading would make of a token, and how the token gets there. */
function readingOf(token: SourceToken, vote: Vote, sources: Sources): NonNullable<Diagnostic['related']> {
  const { edit, frame, ballot } = vote;
  const text = edit && edit.before + (edit.redirect?.name ?? edit.text ?? sources.text(token)) + edit.after;
  const message = `${describeReading(ballot.site.reading)} needs ${wantsEdit(vote) ? `'${text}' here` : 'it as it is'}`;
  return [{ place: sources.place(token), message }, ...expansionChain(frame, sources)];
}

function disagreement(token: SourceToken, votes: readonly Vote[], { survey }: Decisions): Diagnostic {
  const { sources } = survey;
  const types = typesOf(votes);
  const editing = votes.find(wantsEdit)!;
  const differing = votes.filter((vote) => signatureOf(vote) !== signatureOf(editing));
  const other = differing.find(({ frame }) => invocationOf(frame) === invocationOf(editing.frame)) ?? differing[0];
  const [first, second] = [editing.ballot.site.reading, other?.ballot.site.reading ?? survey.plainReading(token)];
  const place = sources.place(token);
  const plain = { place, message: `${second ? describeReading(second) : 'other code'} needs it as it is` };
  const step = second && second.unit !== first.unit ? `; if ${second.unit} is not built, --exclude it` : '';
  const message = `this text is used in several ways, and no one spelling ${types.length > 0 ? `for ${types.join(' and ')} ` : ''}serves them all${step}`;
  const related = [...readingOf(token, editing, sources), ...(other ? readingOf(token, other, sources) : [plain])];
  return diagnostic('uses-disagree', message, place, { types, related });
}

/** One note for each macro such as `assert`, whose message shows the argument as it is now spelled. */
function assertionNotes({ votes }: Copies, { quotations, survey }: Decisions): Diagnostic[] {
  const edited = new Map<string, Set<SourceToken>>();
  for (const quotation of quotations.assertions) {
    const token = firstEdited(quotation, votes);
    if (token !== undefined) cached(edited, quotation.macro.name, () => new Set()).add(token);
  }
  return [...edited].map(([name, [first, ...others]]) => {
    const more = others.length > 0 ? `, here and in ${others.length} more` : '';
    const message = `the text that ${name} prints changes with its argument${more}`;
    return diagnostic('assertion-text', message, survey.sources.place(first!), { types: typesOf(votes.on(first!)) });
  });
}

/**
 * Every invocation of a macro that was read whole has gone to a copy, and another keeps the original although its function
 * has the type. That one drops an argument in each configuration that was read, so it may need the copy in a further one.
 */
function leftWithOriginal({ variants, votes }: Copies, { survey, twins }: Decisions): Unanalysed[] {
  const { sources, sites } = survey;
  let inSites: TokenSet | undefined;
  const isInSite = (token: SourceToken): boolean => {
    if (!inSites) {
      inSites = new TokenSet();
      for (const { excerpt, first, last } of sites) {
        const [start, end] = [visibleToken(excerpt, first), visibleToken(excerpt, last)];
        if (sources.file(start) === sources.file(end)) inSites.add(start, end);
      }
    }
    return !sources.inDirective(token) && inSites.holds(token);
  };
  return [...variants].flatMap(([name, [original, copy]]) => {
    const edited = [...(copy?.votes ?? [])].filter(([, vote]) => vote && wantsEdit(vote));
    const isUnread =
      edited.length > 0 &&
      edited.every(([token, vote]) => vote!.frame.kind === 'argument' && survey.plainRank(token) === 0);
    if (!isUnread || [...original!.votes.values()].some(Boolean) || twins.typed.has(name)) return [];
    const reason = willNotCompile(`in a configuration that uses all of ${name}, this may need ${copy!.name}`);
    return twins.usesOf(name).flatMap((token) => {
      const around = sources.macroAt(token);
      const isLeft = !votes.on(token).some(wantsEdit) && (around ? twins.usesOf(around.name) : [token]).some(isInSite);
      return isLeft ? { kind: 'macro' as const, place: sources.place(token), reason } : [];
    });
  });
}

export function report({ ballots, decisions, withdrawals }: Round, copies: Copies, project: Project) {
  const { sources } = decisions.survey;
  const { votes } = copies;
  const unanalysed: Unanalysed[] = [...withdrawals.unanalysed, ...leftWithOriginal(copies, decisions)];
  const diagnostics = ballots.flatMap(({ site, edits }) =>
    edits.unplaced.map((edit) => unplaced(site, edit, sources, project)),
  );
  for (const token of stillDisputed(copies, decisions))
    diagnostics.push(disagreement(token, votes.on(token), decisions));
  for (const { token, quotation } of copies.misquoted) {
    const made = `the ${quotation.operator === '#' ? 'string' : 'name'} that ${quotation.macro.name} makes of it`;
    const [place, types] = [sources.place(token), typesOf(votes.on(token))];
    if (quotation.rank < NAMED)
      unanalysed.push({
        kind: 'arm',
        place,
        reason: mayComputeOtherwise(`in another configuration, rewriting this changes ${made}`),
      });
    else diagnostics.push(diagnostic('quoted-text', `rewriting this would change ${made}`, place, { types }));
  }
  for (const { place, reason } of withdrawals.explored.slice(0, 1))
    diagnostics.push(
      diagnostic('configuration-left', `this is left as the named builds need it, and ${reason}`, place),
    );
  diagnostics.push(...assertionNotes(copies, decisions));
  for (const [name, [, ...others]] of copies.variants) {
    const macro = sources.definitionsOf(name).find((definition) => decisions.isOurs(definition));
    for (const copy of others) {
      const message = `the expansions of ${name} disagree, so some now use a copy, ${copy.name}`;
      diagnostics.push(diagnostic('macro-copied', message, macro && sources.place(macro.nameToken)));
    }
  }
  return { diagnostics, unanalysed };
}
