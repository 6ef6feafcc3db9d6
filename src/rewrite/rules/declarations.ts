/** The concessions that end a dispute by making a declaration keep its base type. */
import type { Purpose } from '../../../codemods/support/model.js';
import { cached } from '../../base/collections.js';
import { type BodyFrame, hostOf, type Sources } from '../../c/lex/provenance.js';
import { weightOf } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import type { Slot } from '../../c/types/slot.js';
import type { CType } from '../../c/types/types.js';
import type { Authority } from '../../decide/declarations/groups.js';
import type { Declarations } from '../../decide/declarations/index.js';
import { slotOf } from '../../decide/strong.js';
import { purposesInBody, stillDisputed } from '../macros/macro-copies.js';
import type { Disputes } from '../votes/disputes.js';
import { useAt } from '../votes/ranges.js';
import { type Ballot, expansionsAt, signatureOf } from '../votes/votes.js';
import type { Round } from './round.js';

/** The type of each variable, member, call and parameter that a site uses, by where the use is spelled. */
function forEachUse(site: Site, visit: (key: string, type: CType) => void): void {
  forEachExpression(site, (node) => {
    if (node.kind !== 'name' && node.kind !== 'access' && node.kind !== 'call') return;
    const key = `${node.kind} ${useAt(site.excerpt, node.last)}`;
    visit(key, node.type);
    // A declaration without a prototype is a matter for `linkageNeeds`, which trusts a guess less.
    if (node.kind === 'call' && node.signature?.prototype !== false)
      node.arguments.forEach((_, i) =>
        visit(`${key}#${i}`, node.signature?.parameters[i] ?? { kind: 'unknown', qualifiers: 0 }),
      );
  });
}

/** The macros that are invoked at, or around, a token whose uses differ by configuration. */
function macrosAround(disputes: Disputes): Set<string> {
  const names = new Set<string>();
  for (const { votes, cause } of disputes.values()) {
    if (cause === 'invocations') continue;
    for (const vote of votes) {
      if (vote.frame.kind === 'argument') names.add(vote.frame.expansion.macro.name);
      for (const { macro } of expansionsAt(vote)) names.add(macro.name);
    }
  }
  return names;
}

export function keepVaryingRaw(disputes: Disputes, round: Round, level: Authority): Set<Ballot> {
  const { declarations } = round.decisions;
  const varying = [...disputes.values()].filter(({ cause }) => cause === 'meaning');
  const uses = new Map<string, CType[]>();
  for (const site of new Set(varying.flatMap(({ votes }) => votes.map(({ ballot }) => ballot.site))))
    forEachUse(site, (key, type) => cached(uses, key, () => []).push(type));
  const strongName = (type: CType) => declarations.strongOf(type)?.name;
  const differing = [...uses.values()].filter((types) => new Set(types.map(strongName)).size > 1).flat();
  for (const slot of differing.filter(strongName).map(slotOf)) if (slot) declarations.keepBase(slot, 'varies', level);
  // The name may be a macro in one configuration, and a function in another.
  for (const name of macrosAround(disputes)) declarations.keepSignature(name, 'macro-stands-in', level);
  return round.allIf(declarations.propagate());
}

/** Whether the `T` is part of the invocation of `host`, as in the X-macro `#define FIELDS(X) X(T, a) X(int, b)`. */
function isListed(slot: Slot, host: BodyFrame, sources: Sources): boolean {
  return (
    sources.macroAt(slot.token) === sources.macroAt(host.siteFirst) &&
    host.siteFirst < slot.token &&
    slot.token < host.siteLast
  );
}

/**
 * For edits that have no place, disputes that no copy of a macro can settle, and disputes in an X-macro, whose list
 * would have to be copied too.
 */
export function keepSharedRaw(disputes: Disputes, round: Round, level: Authority): Set<Ballot> {
  const { declarations, survey } = round.decisions;
  const counted = round.ballots.filter(({ site }) => weightOf(site.reading) >= weightOf(level));
  const purposes = counted.flatMap(({ edits }) => edits.unplaced.map(({ purpose }) => purpose));
  for (const { votes, cause } of disputes.values()) {
    for (const { frame, edit } of votes) {
      const host = hostOf(frame);
      const indirect = host.kind === 'body' && host.name?.token !== host.siteFirst;
      for (const purpose of edit?.purposes ?? [])
        if (cause !== 'invocations' || (indirect && purpose.slot && isListed(purpose.slot, host, survey.sources)))
          purposes.push(purpose);
    }
  }
  keepBehind(purposes, declarations, level);
  // More readings may ask this than the above.
  const braced = declarations.hasGrown ? [] : purposes.filter(({ kind }) => kind === 'initialiser');
  for (const { slot } of braced) if (slot) declarations.keepBase(slot, 'elements', level);
  return round.allIf(declarations.propagate());
}

/** The declarations that are unwrapped go first, since that may make the wraps needless. */
function keepBehind(purposes: readonly Purpose[], declarations: Declarations, level: Authority): void {
  const open = purposes.filter(({ slot }) => slot && !declarations.rawReason(slot));
  const unwrapped = open.filter(({ kind }) => kind === 'unwrap');
  for (const { slot } of unwrapped.length ? unwrapped : open) declarations.keepBase(slot!, 'shared-text', level);
}

/** For an invocation that needs a copy of its macro in one reading, and another copy or none in the next. */
export function keepUncopyableRaw(round: Round): Set<Ballot> {
  const { copies, decisions } = round;
  for (const token of stillDisputed(copies, decisions)) {
    const votes = copies.votes.on(token);
    const purposes = votes.filter(({ edit }) => edit?.redirect).flatMap(purposesInBody);
    // The concession is for the sake of the best reading that differs from the best one of all.
    const readings: [signature: string, Authority | undefined][] = votes.map((vote) => [
      signatureOf(vote),
      vote.ballot.site.reading,
    ]);
    if (decisions.survey.plainRank(token) > 0) readings.push(['', decisions.survey.plainReading(token)]);
    const [best, ...others] = readings.filter(([, by]) => by).sort(([, a], [, b]) => weightOf(b!) - weightOf(a!));
    const by = others.find(([signature]) => signature !== best![0])?.[1];
    if (by) keepBehind(purposes, decisions.declarations, by);
  }
  return round.allIf(decisions.declarations.propagate());
}
