/** Says where no edit would do, and what the user should know of those that were made. */
import type { Span } from '../check/syntax.js';
import { diagnostic } from '../diagnostics/index.js';
import type { Diagnostic } from '../diagnostics/index.js';
import type { Frame, Sources, SourceToken } from '../preprocess/provenance.js';
import { hostOf } from '../preprocess/provenance.js';
import { visibleToken } from '../preprocess/provenance.js';
import type { Decisions } from './decisions.js';
import type { Copies } from './macro-copies.js';
import { firstEdited } from './quotations.js';
import { isDisputed } from './votes.js';
import type { Ballot, Vote } from './votes.js';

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

function unplaced({ site: { excerpt } }: Ballot, span: Span, type: string, sources: Sources): Diagnostic {
  const frame = excerpt.frames[span.first - excerpt.offset]!;
  const host = hostOf(frame);
  const where =
    host.kind === 'body'
      ? `macro ${host.macro.name} where it cannot be written`
      : 'text that cannot be edited as one piece';
  const place = sources.place(visibleToken(excerpt, span.first));
  return diagnostic('cannot-place', `${type} needs a conversion inside ${where}`, place, {
    types: [type],
    related: expansionChain(frame, sources),
  });
}

export function report(ballots: readonly Ballot[], copies: Copies, decisions: Decisions): Diagnostic[] {
  const { sources } = decisions.survey;
  const { votes } = copies;
  const found = ballots.flatMap((ballot) =>
    ballot.editor.unplaced.map(({ span, purpose }) => unplaced(ballot, span, purpose.type, sources)),
  );

  const inFiles = [...votes].filter(
    ([token, cast]) => hostOf(cast[0]!.frame).kind === 'file' && isDisputed(token, cast, decisions),
  );
  for (const token of new Set([...inFiles.map(([token]) => token), ...copies.irreconcilable])) {
    const cast = votes.get(token)!;
    const types = typesOf(cast);
    const related = expansionChain(cast.find(({ patch }) => patch)!.frame, sources);
    const message = `this text is used in several ways, and no one spelling for ${types.join(' and ')} serves them all`;
    found.push(diagnostic('uses-disagree', message, sources.place(token), { types, related }));
  }
  for (const {
    token,
    quotation: { macro, operator },
  } of copies.misquoted) {
    const message = `rewriting this would change the ${operator === '#' ? 'string' : 'name'} that ${macro.name} makes of it`;
    found.push(diagnostic('quoted-text', message, sources.place(token), { types: typesOf(votes.get(token)!) }));
  }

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
        { types: typesOf(votes.get(first!)!) },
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
  return found;
}
