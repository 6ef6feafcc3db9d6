/**
 * Chooses the plain declarations that take a type, so that the fewest conversions are left.
 *
 *     T deadline(T now) {
 *         long start = now;       start meets T twice, and becomes a T
 *         long shown = now;       shown meets T once and printf twice, and stays a long
 *         printf("%ld %lx", shown, shown);
 *         return start;
 *     }
 *
 * Each holder is a vertex, and each flow an edge that weighs as much as the conversion it needs if only one end is
 * strong. The holders that have the type are the source, and those that cannot have it are the sink. Tied holders share
 * a vertex. The minimum cut gives the cheapest choice; where two are as cheap, a declaration stays plain.
 */
import { cached, reachable } from '../../base/collections.js';
import { Network, SINK, SOURCE } from './cut.js';
import { SHARED_SIGNATURE } from './flows.js';
import type { DeclaredHolder, Flow, Graph, Holder } from './model.js';

/**
 * `plain = strong` costs a `copy`, and `strong = plain` a `wrap`. If the plain one cannot have the type, they cost an
 * `outflow` and an `inflow`.
 */
type Costs = Readonly<Record<Flow['kind'] | keyof Holder['plain'] | 'wrap' | 'inflow' | 'outflow', number>>;

/** Every conversion counts alike, except that a cast pointer is worse. */
export const CONVERSIONS: Costs = {
  copy: 1,
  wrap: 1,
  equality: 1,
  arithmetic: 1,
  pointer: 2,
  inflow: 1,
  outflow: 1,
  constant: 1,
  read: 1,
  number: 1,
};

/**
 * A new type would have the fewest conversions if it stayed at its seeds, so its costs measure evidence of meaning
 * instead. Being printed or set to a constant is none, and a copy is stronger evidence than arithmetic.
 */
export const EVIDENCE: Costs = {
  copy: 3,
  wrap: 6,
  equality: 4,
  arithmetic: 2,
  pointer: 8,
  inflow: 1,
  outflow: 0,
  constant: 0,
  read: 0,
  number: 2,
};

/** A `free` holder may take the type, an `other` has a meaningful type of its own, and the rest face an obstacle. */
export type Standing = 'strong' | 'seed' | 'free' | 'other' | { readonly obstacle: string };

/** Holders that are tied together, and so share a vertex. */
interface Group {
  readonly members: Holder[];
  vertex: number;
  obstacle?: { readonly holder: Holder; readonly reason: string };
}

/** A flow as seen from one of its ends. `isStrong` is about the far one. */
type Link = Readonly<{ flow: Flow; near: Holder; far: Holder; isStrong: boolean }>;

/** The holder that brought the type, through a flow or else a tie. A seed has neither. */
export interface Cause {
  readonly flow?: Flow;
  readonly neighbour?: Holder;
}

export interface Choice {
  readonly taken: ReadonlyMap<DeclaredHolder, Cause>;
  /** Those that would take the type, but for an obstacle. */
  readonly missed: ReadonlyMap<DeclaredHolder, string>;
}

const isDeclared = (holder: Holder): holder is DeclaredHolder => holder.token !== undefined;

class Groups {
  private readonly groups = new Map<Holder, Group>();
  private readonly partners = new Map<Holder, Holder[]>();
  readonly network = new Network();

  constructor(
    { ties }: Graph,
    readonly standingOf: (holder: Holder) => Standing,
  ) {
    for (const [a, b] of ties) {
      cached(this.partners, a, () => []).push(b);
      cached(this.partners, b, () => []).push(a);
    }
  }

  of(holder: Holder): Group {
    if (this.groups.has(holder)) return this.groups.get(holder)!;
    // One holder stands for every `long` outside the project, so two that are tied to it are not tied to each other.
    const members = reachable(holder, (each) => (isDeclared(each) && this.partners.get(each)) || []);
    const group: Group = { members: [...members], vertex: SINK };
    const standings = group.members.map(this.standingOf);
    const blocking = standings.findIndex((standing) => typeof standing === 'object');
    const [blocker, standing] = [group.members[blocking], standings[blocking]];
    if (standings.includes('other')) group.vertex = SINK;
    else if (typeof standing === 'object')
      group.obstacle = isDeclared(blocker!)
        ? { holder: blocker, reason: standing.obstacle }
        : { holder, reason: SHARED_SIGNATURE };
    else group.vertex = standings.every((each) => each === 'free') ? this.network.vertex() : SOURCE;
    for (const each of members) if (each === holder || isDeclared(each)) this.groups.set(each, group);
    return group;
  }
}

/** What a holder costs in conversions of its own if it becomes strong. */
const plainCostOf = ({ plain }: Holder, costs: Costs): number =>
  plain.constant * costs.constant + plain.read * costs.read + plain.number * costs.number;

export function choose(graph: Graph, standingOf: (holder: Holder) => Standing, costs: Costs): Choice {
  const groups = new Groups(graph, standingOf);
  const holders = new Set<Holder>(graph.declared);
  for (const { kind, from, to } of graph.flows) {
    const [a, b] = [groups.of(from).vertex, groups.of(to).vertex];
    if (kind !== 'copy') groups.network.join(a, b, costs[kind]);
    else groups.network.join(a, b, b === SINK ? costs.outflow : costs.copy, a === SINK ? costs.inflow : costs.wrap);
    holders.add(from).add(to);
  }
  for (const holder of holders) groups.network.join(groups.of(holder).vertex, SINK, plainCostOf(holder, costs));
  const hasType = groups.network.cut();

  // The flows that touch a group which is strong, or which an obstacle keeps plain.
  const links = new Map<Group, Link[]>();
  for (const flow of graph.flows) {
    const [a, b] = [groups.of(flow.from), groups.of(flow.to)];
    const add = (group: Group, near: Holder, far: Holder): void => {
      if (group.obstacle ?? hasType(group.vertex))
        cached(links, group, () => []).push({ flow, near, far, isStrong: hasType(groups.of(far).vertex) });
    };
    add(a, flow.from, flow.to);
    if (b !== a) add(b, flow.to, flow.from);
  }

  const missed = new Map<DeclaredHolder, string>();
  for (const [{ obstacle, members }, own] of links) {
    if (!obstacle || !isDeclared(obstacle.holder)) continue;
    const gain = own.reduce((sum, { flow, isStrong }) => sum + costs[flow.kind] * (isStrong ? 1 : -1), 0);
    const loss = members.filter(isDeclared).reduce((sum, each) => sum + plainCostOf(each, costs), 0);
    if (gain > loss) missed.set(obstacle.holder, obstacle.reason);
  }
  for (const seed of graph.declared.filter((holder) => standingOf(holder) === 'seed')) {
    const { obstacle, vertex } = groups.of(seed);
    if (!hasType(vertex)) missed.set(seed, obstacle?.reason ?? SHARED_SIGNATURE);
  }
  return { taken: causesOf(holders, groups, links), missed };
}

/** Walks breadth first from the holders that have the type, so each cause leads back to one by the shortest way. */
function causesOf(holders: Iterable<Holder>, groups: Groups, links: ReadonlyMap<Group, Link[]>): Choice['taken'] {
  const { standingOf } = groups;
  const taken = new Map<DeclaredHolder, Cause>();
  const reached = new Map<Group, Cause & { at?: Holder }>();
  for (const holder of holders) if (groups.of(holder).vertex === SOURCE) reached.set(groups.of(holder), {});
  for (const [group, { at, ...cause }] of reached) {
    const first = at ?? group.members.find((each) => standingOf(each) !== 'free')!;
    for (const member of group.members.filter((each) => standingOf(each) !== 'strong').filter(isDeclared))
      taken.set(member, standingOf(member) === 'seed' ? {} : member === at ? cause : { neighbour: first });
    // A sum has no name to show, so it passes on the neighbour that it got the type from.
    for (const { flow, near, far, isStrong } of links.get(group) ?? [])
      if (isStrong && !reached.has(groups.of(far)))
        reached.set(groups.of(far), { flow, neighbour: near.type ? near : cause.neighbour!, at: far });
  }
  return taken;
}
