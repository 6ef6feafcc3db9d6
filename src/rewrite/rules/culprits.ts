/** The declarations that could end a dispute by keeping their base type. */
import { forEachExpression } from '../../c/syntax/walk.js';
import { slotOf, strongOf } from '../../decide/strong.js';
import type { Site } from '../../c/syntax/syntax.js';
import type { Slot } from '../../c/types/slot.js';
import type { CType } from '../../c/types/types.js';
import type { BodyFrame, Sources } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import type { Disputes } from '../votes/disputes.js';
import { invocationOf } from '../votes/ranges.js';
import type { Ballot } from '../votes/votes.js';

/** The type of each variable, member, call and parameter that a site uses, by where the use is spelled. */
function forEachUse(site: Site, visit: (key: string, type: CType) => void): void {
  const { sources, frames, offset } = site.excerpt;
  forEachExpression(site, (node) => {
    if (node.kind !== 'name' && node.kind !== 'access' && node.kind !== 'call') return;
    const key = `${node.kind} ${sources[node.last - offset]} ${invocationOf(hostOf(frames[node.last - offset]!))}`;
    visit(key, node.type);
    if (node.kind === 'call')
      node.arguments.forEach((_, i) =>
        visit(`${key}#${i}`, node.signature?.parameters[i] ?? { kind: 'unknown', qualifiers: 0 }),
      );
  });
}

/** Those that are strong in one configuration, and something else in another that shares the text. */
export function slotsThatVary(disputes: Disputes): Slot[] {
  const varying = [...disputes.values()].filter(({ cause }) => cause === 'meaning');
  const uses = new Map<string, CType[]>();
  for (const site of new Set(varying.flatMap(({ votes }) => votes.map(({ ballot }) => ballot.site))))
    forEachUse(site, (key, type) => (uses.get(key) ?? uses.set(key, []).get(key)!).push(type));
  const differing = [...uses.values()].filter((types) =>
    types.some((type) => strongOf(type)?.name !== strongOf(types[0]!)?.name),
  );
  return differing.flat().flatMap((type) => (strongOf(type) && slotOf(type)) ?? []);
}

/** Whether the declaration's type is itself an entry of the list that invokes `host`. */
function isListed(slot: Slot, host: BodyFrame, sources: Sources): boolean {
  return (
    sources.macroAt(slot.token) === sources.macroAt(host.siteFirst) &&
    host.siteFirst < slot.token &&
    slot.token < host.siteLast
  );
}

/**
 * Those behind disputes that no copy of a macro can settle, behind edits that have no place, and behind
 * disputes in an X-macro, whose list would have to be copied too. What is unwrapped goes before what is wrapped.
 */
export function slotsBehind(disputes: Disputes, ballots: readonly Ballot[], sources: Sources): Slot[] {
  const purposes = ballots.flatMap(({ editor }) => editor.unplaced.map(({ purpose }) => purpose));
  for (const { votes, cause } of disputes.values()) {
    for (const { frame, patch } of votes) {
      const host = hostOf(frame);
      const indirect = host.kind === 'body' && host.name?.token !== host.siteFirst;
      for (const purpose of patch?.purposes ?? [])
        if (cause !== 'invocations' || (indirect && purpose.slot && isListed(purpose.slot, host, sources)))
          purposes.push(purpose);
    }
  }
  const open = purposes.filter(({ slot }) => slot && !slot.raw);
  const unwrapped = open.filter(({ kind }) => kind === 'unwrap');
  return (unwrapped.length ? unwrapped : open).map(({ slot }) => slot!);
}
