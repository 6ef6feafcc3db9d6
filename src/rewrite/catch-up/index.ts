/** What catching up adds once the votes are final: twins, the uses that no codemod saw, and what the user must know. */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { type BodyFrame, type Frame, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { NAMED } from '../../c/syntax/reading.js';
import { forEachIn } from '../../c/syntax/walk.js';
import type { TextEdit } from '../../project/model.js';
import { isUnclear, restorations } from '../../read/migrated/restoration.js';
import type { Unanalysed } from '../../read/model.js';
import { mayComputeOtherwise, willNotCompile } from '../../read/outcomes.js';
import type { Copies } from '../macros/macro-copies.js';
import type { Round } from '../rules/round.js';
import { type Ballot, wantsEdit } from '../votes/votes.js';
import { LateTwins } from './late-twins.js';
import { plainValues } from './plain-values.js';
import { type UnclearUse, UnparsedUses } from './unparsed-uses.js';

function expansionsAround(frame: Frame): BodyFrame[] {
  const found = [];
  for (; frame.kind !== 'file'; frame = frame.parent) if (frame.kind === 'body') found.push(frame);
  return found;
}

/** The names of the macros through which the codemods have seen a generated function, and the uses that are unclear. */
function restoredIn(ballots: readonly Ballot[], isGenerated: (token: SourceToken) => boolean) {
  const parsed = new Set<SourceToken>();
  const unclear: UnclearUse[] = [];
  for (const { site, items } of ballots) {
    const { excerpt, reading } = site;
    for (const item of items)
      forEachIn(item, (node) => {
        const restoration = restorations.get(node);
        if (!restoration) return;
        const around = expansionsAround(excerpt.frames[node.last - excerpt.offset]!);
        for (const { name } of around) if (name) parsed.add(name.token);
        if (!isUnclear(restoration) || (restoration.kind === 'name' && restoration.staysStrong)) return;
        const { macro } = around.find((frame) => !isGenerated(frame.macro.nameToken)) ?? around[0]!;
        const { type } = restoration;
        const question = `whether it cast to ${type}`;
        unclear.push({ token: visibleToken(excerpt, node.last), macro, type, rank: reading.rank, question });
      });
  }
  return { parsed, unclear };
}

export function finishCatchingUp({ ballots, decisions }: Round, { votes, variants }: Copies) {
  const found = { edits: [] as TextEdit[], diagnostics: [] as Diagnostic[], unanalysed: [] as Unanalysed[] };
  if (decisions.migrated.size === 0) return found;
  const { sources, isGenerated } = decisions.survey;
  const twins = LateTwins.of(decisions);
  const { parsed, unclear } = restoredIn(ballots, isGenerated);
  const unparsed = new UnparsedUses(decisions, {
    isParsed: (token) => parsed.has(token),
    isEdited: (token) => votes.on(token).some(wantsEdit),
    isDivided: (name) => variants.has(name),
    copyOf: (name) => variants.get(name)?.find((variant) => variant.name.startsWith(`${name}_raw`))?.name,
  });

  const needed = [...ballots.flatMap(({ edits }) => twins.usedBy(edits)), ...unparsed.needed];
  found.edits.push(...twins.editsFor(needed), ...unparsed.otherTwins.values());
  for (const [token, text] of unparsed.renamed)
    found.edits.push({ file: sources.file(token), start: sources.start(token), end: sources.end(token), text });

  const gravest = [...unclear, ...unparsed.unclear].sort((a, b) => a.rank - b.rank);
  for (const { token, macro, type, rank, question } of new Map(gravest.map((use) => [use.token, use])).values()) {
    const message = `the result depends on what ${macro.name} was before the migration: ${question}`;
    const place = sources.place(token);
    const related = [{ place: sources.place(macro.nameToken), message: 'its definition does not tell' }];
    if (rank === NAMED)
      found.diagnostics.push(diagnostic('unclear-meaning', message, place, { types: [type], related }));
    else found.unanalysed.push({ kind: 'arm', place, reason: mayComputeOtherwise(message) });
  }
  for (const { token, macro, type, rank } of unparsed.twinless) {
    const why = macro.file.owned
      ? 'other uses of this macro need it with the type'
      : `${macro.file.display} has no ${macro.name}_raw and cannot be edited`;
    const message = `this needs ${macro.name} as a plain number, and ${why}`;
    const place = sources.place(token);
    if (rank === NAMED) found.diagnostics.push(diagnostic('cannot-place', message, place, { types: [type] }));
    else found.unanalysed.push({ kind: 'arm', place, reason: willNotCompile(message) });
  }
  found.diagnostics.push(...plainValues(ballots, decisions));
  return found;
}
