/** Says where no edit would do, and what the user should know of those that were made. */
import { NAMED, describeReading } from '../c/syntax/reading.js';
import type { Span } from '../c/syntax/syntax.js';
import { diagnostic } from '../base/diagnostics/index.js';
import type { Diagnostic } from '../base/diagnostics/index.js';
import type { Frame, Sources, SourceToken } from '../c/lex/provenance.js';
import { hostOf } from '../c/lex/provenance.js';
import { visibleToken } from '../c/lex/provenance.js';
import type { Project } from '../project/model.js';
import type { Unanalysed } from '../read/model.js';
import type { Decisions } from './decisions.js';
import { disputedIn } from './votes/disputes.js';
import type { Copies } from './macros/macro-copies.js';
import { firstEdited } from './macros/quotations.js';
import { invocationOf } from './votes/ranges.js';
import { signatureOf } from './votes/votes.js';
import type { Ballot, Vote } from './votes/votes.js';
import type { Withdrawals } from './rules/withdrawal.js';

function expansionChain(frame: Frame, sources: Sources): NonNullable<Diagnostic['related']> {
  const chain = [];
  for (let host = hostOf(frame); host.kind === 'body'; host = hostOf(host.parent))
    chain.push({ place: sources.place(host.siteFirst), message: `in the expansion of ${host.macro.name}` });
  return chain;
}

function typesOf(votes: readonly Vote[]): string[] {
  const types = new Set(votes.flatMap(({ patch }) => patch?.purposes.map(({ type }) => type) ?? []));
  if (types.size) return [...types];
  const patches = votes.flatMap(({ ballot, frame, patch }) =>
    patch ? [...ballot.editor.patches.get(frame)!.values()] : [],
  );
  return [...new Set(patches.flatMap(({ purposes }) => purposes.map(({ type }) => type)))];
}

function unplaced(
  { site: { excerpt } }: Ballot,
  span: Span,
  type: string,
  sources: Sources,
  project: Project,
): Diagnostic {
  const frame = excerpt.frames[span.first - excerpt.offset]!;
  const host = hostOf(frame);
  const why = host.kind === 'body' && project.whyNotOwned(host.macro.file.path);
  const where =
    host.kind === 'body'
      ? `macro ${host.macro.name}${why ? `, but ${host.macro.file.display} is ${why}` : ' where it cannot be written'}`
      : 'text that cannot be edited as one piece';
  const place = sources.place(visibleToken(excerpt, span.first));
  return diagnostic('cannot-place', `${type} needs a conversion inside ${where}`, place, {
    types: [type],
    related: expansionChain(frame, sources),
  });
}

/** What one reading would make of a token, and how the token gets there. */
function readingOf(token: SourceToken, vote: Vote, sources: Sources): NonNullable<Diagnostic['related']> {
  const { patch, frame, ballot } = vote;
  const text =
    patch?.isEmpty === false &&
    patch.before + (patch.redirect?.name ?? patch.text ?? sources.text(token)) + patch.after;
  const message = `${describeReading(ballot.site.reading)} needs ${text === false ? 'it as it is' : `'${text}' here`}`;
  return [{ place: sources.place(token), message }, ...expansionChain(frame, sources)];
}

function disagreement(token: SourceToken, votes: readonly Vote[], { survey }: Decisions): Diagnostic {
  const { sources } = survey;
  const types = typesOf(votes);
  const edit = votes.find(({ patch }) => patch?.isEmpty === false)!;
  const differing = votes.filter((vote) => signatureOf(vote) !== signatureOf(edit));
  const other =
    differing.find(({ frame }) => invocationOf(hostOf(frame)) === invocationOf(hostOf(edit.frame))) ?? differing[0];
  const [first, second] = [edit.ballot.site.reading, other?.ballot.site.reading ?? survey.plainReading(token)];
  const plain = {
    place: sources.place(token),
    message: `${second ? describeReading(second) : 'other code'} needs it as it is`,
  };
  const step = second && second.unit !== first.unit ? `; if ${second.unit} is not built, --exclude it` : '';
  const message = `this text is used in several ways, and no one spelling ${types.length > 0 ? `for ${types.join(' and ')} ` : ''}serves them all${step}`;
  const related = [...readingOf(token, edit, sources), ...(other ? readingOf(token, other, sources) : [plain])];
  return diagnostic('uses-disagree', message, sources.place(token), { types, related });
}

/** What no copy settles: an invocation that needs two bodies, or one copy here and another there. */
export function stillDisputed({ votes, irreconcilable }: Copies, decisions: Decisions): Set<SourceToken> {
  const inFiles = disputedIn(votes, decisions).filter(([, cast]) => hostOf(cast[0]!.frame).kind === 'file');
  return new Set([...inFiles.map(([token]) => token), ...irreconcilable]);
}

export function report(
  ballots: readonly Ballot[],
  copies: Copies,
  decisions: Decisions,
  withdrawals: Withdrawals,
  project: Project,
): { diagnostics: Diagnostic[]; unanalysed: Unanalysed[] } {
  const { sources } = decisions.survey;
  const { votes } = copies;
  const unanalysed = [...withdrawals.unanalysed];
  const found = ballots.flatMap((ballot) =>
    ballot.editor.unplaced.map(({ span, purpose }) => unplaced(ballot, span, purpose.type, sources, project)),
  );
  for (const token of stillDisputed(copies, decisions)) found.push(disagreement(token, votes.on(token), decisions));
  for (const { token, quotation } of copies.misquoted) {
    const made = `the ${quotation.operator === '#' ? 'string' : 'name'} that ${quotation.macro.name} makes of it`;
    const place = sources.place(token);
    if (quotation.rank < NAMED)
      unanalysed.push({ kind: 'arm', place, reason: `in another configuration, rewriting this changes ${made}` });
    else
      found.push(
        diagnostic('quoted-text', `rewriting this would change ${made}`, place, { types: typesOf(votes.on(token)) }),
      );
  }
  for (const { place, reason } of withdrawals.explored.slice(0, 1))
    found.push(diagnostic('configuration-left', `this is left as the named builds need it: ${reason}`, place));

  const assertions = new Map<string, Set<SourceToken>>();
  for (const quotation of decisions.quotations.assertions) {
    const token = firstEdited(quotation, (candidate) => votes.has(candidate));
    if (token !== undefined)
      assertions.set(quotation.macro.name, (assertions.get(quotation.macro.name) ?? new Set()).add(token));
  }
  for (const [name, tokens] of assertions) {
    const [first] = tokens;
    const others = tokens.size > 1 ? `, here and in ${tokens.size - 1} more` : '';
    found.push(
      diagnostic(
        'assertion-text',
        `the text that ${name} prints changes with its argument${others}`,
        sources.place(first!),
        { types: typesOf(votes.on(first!)) },
      ),
    );
  }
  for (const [name, [, ...others]] of copies.variants) {
    const macro = sources.definitionsOf(name).find((definition) => decisions.isOurs(definition));
    for (const copy of others)
      found.push(
        diagnostic(
          'macro-copied',
          `the expansions of ${name} disagree, so some now use a copy, ${copy.name}`,
          macro && sources.place(macro.nameToken),
        ),
      );
  }
  return { diagnostics: found, unanalysed };
}
