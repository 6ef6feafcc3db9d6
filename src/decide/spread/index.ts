/** Decides which plain declarations take a type, from one reading of where all numbers flow. */
import { cached, groupBy, reachable } from '../../base/collections.js';
import { isMigrated, typeOf } from '../strong.js';
import { type Diagnostic, diagnostic, Failure } from '../../base/diagnostics/index.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { Project, TextEdit } from '../../project/model.js';
import { read } from '../../read/index.js';
import type { SurveyRequest } from '../../read/model.js';
import { Bases } from './bases.js';
import { type Cause, type Choice, choose, CONVERSIONS, EVIDENCE, type Standing } from './choose.js';
import { graphOf } from './flows.js';
import { Holders } from './holders.js';
import { homeOf } from './home.js';
import { Includes } from './includes.js';
import type { DeclaredHolder, Graph, Holder, Respellable, Retyping, SpreadRequest } from './model.js';
import { lexOutsiders, usedOutside, usersAmong } from './outsiders.js';
import { isRespellable, Respeller, type Respelling } from './respell.js';
import { nameClash, Shadows } from './shadows.js';
import { canSpread, findSeed, standingsFor, type SpreadingType } from './spreading-type.js';
import { type Layout, pointsOf, Visibility } from './visibility.js';

/** The program with its declarations retyped, and its typedefs still weak. */
export interface Spread {
  readonly edits: readonly (TextEdit & Partial<Pick<Respelling, 'holders'>>)[];
  readonly newFiles: ReadonlyMap<string, string>;
  readonly retyped: readonly Retyping[];
  readonly diagnostics: readonly Diagnostic[];
}

const VERBS = { equality: 'is compared with', arithmetic: 'is reckoned with', pointer: 'shares a pointer with' };

export class Spreader {
  private readonly sources: SourceStore;
  private readonly graph: Graph;
  private readonly bases: Bases;
  private readonly holders: Holders;
  private readonly layout: Layout;
  private readonly respeller: Respeller;
  /** The seeds, and all that is tied to them. The user has asked for these, so they are never left out. */
  private readonly required = new Set<Holder>();
  private readonly shadows = new Map<string, Shadows>();
  private readonly spreading: SpreadingType[] = [];
  private readonly refused = new Map<Holder, Standing>();

  constructor(
    private readonly project: Project,
    names: readonly string[],
    { spread, seeds, keepPlain, progress }: SpreadRequest & Pick<SurveyRequest, 'progress'>,
  ) {
    const wanted = names.filter((name) => spread || seeds.some(({ type }) => type === name));
    const holders = new Holders(wanted);
    const survey = read(project, { tracks: () => true, identify: holders.identify, configurations: false, progress });
    const { sources, typedefs, linked, sites } = survey;
    const graph = (this.graph = graphOf(survey, holders));
    holders.index(sites);
    holders.noteSkippedDeclarators(sites, sources);
    const outsiders = lexOutsiders(project, sources);
    const includes = new Includes(project, sources, outsiders);
    this.sources = sources;
    this.holders = holders;
    this.bases = new Bases(sources);
    this.layout = { sources, includes, uses: holders.uses, borrowers: holders.borrowers };
    this.respeller = new Respeller(graph.declared, sources);
    const kept = new Set(keepPlain);
    for (const holder of kept.size > 0 ? graph.declared : [])
      if (kept.has(this.keyOf(holder))) this.refused.set(holder, 'other');

    for (const name of wanted) {
      const typedef = typedefs.find((each) => each.fileScope && each.typedef.name === name)?.typedef;
      // Once the type is migrated its seeds have done their work, and their lines have moved.
      const own = typedef && isMigrated(typedef) ? [] : seeds.filter(({ type }) => type === name);
      const found = own.map((seed) => findSeed(seed, graph.declared, project, sources));
      if (typedef) {
        const visibility = new Visibility(
          this.layout,
          [typedef.nameToken, ...pointsOf(name, this.layout)].filter((at) => !sources.inDirective(at)),
        );
        this.spreading.push({ name, type: typeOf(typedef), seeds: found, visibility });
      } else if (found.length > 0) {
        if (holders.taken.has(name) || linked.some((each) => each.name === name) || sources.definitionsOf(name).length)
          throw new Failure(diagnostic('bad-seed', `the name ${name} is already in use`));
        const clash = nameClash(name, project, sources, includes, outsiders);
        if (clash) throw new Failure(clash);
        this.spreading.push({ name, type: { ...found[0]!.type, qualifiers: 0 }, seeds: found, visibility: undefined });
      }
    }

    const ties = groupBy(
      graph.ties.flatMap(([a, b]) => [[a, b] as const, [b, a] as const]),
      ([holder]) => holder,
    );
    const partnersOf = (holder: Holder): Holder[] =>
      (holder.token ? (ties.get(holder) ?? []) : []).map(([, other]) => other);
    for (const seed of this.spreading.flatMap((each) => each.seeds))
      for (const holder of reachable<Holder>(seed, partnersOf)) this.required.add(holder);
    const seen = includes.reachedFrom(outsiders);
    const sees = ({ token }: Holder): boolean => seen.has(sources.lexedAt(token!));
    for (const [holder, obstacle] of usedOutside(project, survey, holders, outsiders, sees))
      this.refuse(holder, obstacle);
  }

  /** Leaves a declaration out from now on. False if it was left out already, or cannot be. */
  refuse(holder: Holder, obstacle: string): boolean {
    if (this.required.has(holder) || this.refused.has(holder)) return false;
    this.refused.set(holder, { obstacle });
    return true;
  }

  /** Gives a function that finds those of `taken` which the statement at a place may use. */
  usersAmong(taken: readonly Holder[]): ReturnType<typeof usersAmong> {
    return usersAmong(taken, this.holders, this.sources);
  }

  /** `names` are the types that are migrated together. */
  spread(names: readonly string[]): Spread {
    const { sources, respeller } = this;
    const types = new Map<Holder, string>();
    const [edits, newFiles]: [TextEdit[], Map<string, string>] = [[], new Map()];
    const [retyped, diagnostics]: [Retyping[], Diagnostic[]] = [[], []];
    for (const spreading of this.spreading.filter(({ name }) => names.includes(name))) {
      const { name, type, seeds, visibility } = spreading;
      const { taken, missed } = this.choiceFor(spreading, names, types);
      for (const [holder, cause] of taken) {
        types.set(holder, name);
        const place = sources.place(holder.token);
        const reason = this.reasonFor(cause);
        retyped.push({ key: this.keyOf(holder), name: holder.name, type: name, place, reason });
        const message = `${holder.name ?? 'this'} becomes ${name}: ${reason}`;
        diagnostics.push(diagnostic('retyped', message, place, { types: [name] }));
      }
      for (const [holder, obstacle] of missed) {
        const message = `${holder.name ?? 'this declaration'} does not become ${name}: ${obstacle}`;
        const id = seeds.includes(holder) ? 'unusable-seed' : 'not-retyped';
        diagnostics.push(diagnostic(id, message, sources.place(holder.token), { types: [name] }));
      }
      if (visibility) continue;
      const users = [...new Set([...seeds, ...taken.keys()])].filter(isRespellable);
      if (users.length === 0) continue;
      const home = homeOf(
        { name, base: type, root: this.bases.resolved(type), users },
        this.project,
        this.layout,
        respeller.specifiers,
      );
      edits.push(...home.edits);
      if (home.header) newFiles.set(home.header.path, home.header.text);
    }
    return { edits: [...edits, ...respeller.respell(types)], newFiles, retyped, diagnostics };
  }

  private choiceFor(spreading: SpreadingType, names: readonly string[], types: ReadonlyMap<Holder, string>): Choice {
    const { seeds } = spreading;
    if (!canSpread(spreading))
      return { taken: new Map(), missed: new Map(seeds.map((seed) => [seed, 'only numbers spread'])) };
    const others = this.spreading.flatMap((other) => (other === spreading ? [] : other.seeds));
    const refused = new Map(this.refused);
    for (const holder of [...types.keys(), ...others]) refused.set(holder, 'other');
    const [ties, unfit] = [[...this.graph.ties], new Map<DeclaredHolder, string>()];
    const tied = new Set<Holder>();
    // What other builds make of a declaration is costly to find out, so it is asked only of those that are chosen.
    // Each round but the last leaves one of them out, or ties two neighbours that were not tied.
    for (;;) {
      const standingOf = standingsFor(spreading, names, refused, this.bases);
      const { taken, missed } = choose({ ...this.graph, ties }, standingOf, seeds.length > 0 ? EVIDENCE : CONVERSIONS);
      const chosen = [...taken.keys()].filter(isRespellable);
      const before = unfit.size + ties.length;
      for (const holder of chosen) {
        const obstacle = this.obstacleFor(holder, spreading);
        if (obstacle !== undefined) unfit.set(holder, obstacle);
      }
      for (const [a, b] of this.respeller.inseparable(chosen).filter(([a, b]) => taken.has(a) !== taken.has(b))) {
        const [holder, other] = taken.has(a) ? [a, b] : [b, a];
        if (!this.required.has(holder) && !tied.has(holder))
          unfit.set(holder, `it cannot be declared apart from ${other.name ?? 'its neighbour'}`);
        else {
          ties.push([holder, other]);
          tied.add(other);
        }
      }
      for (const [holder, obstacle] of unfit) refused.set(holder, { obstacle });
      if (unfit.size + ties.length === before)
        return { taken, missed: new Map([...missed, ...unfit, ...this.failedSeeds(spreading, standingOf)]) };
    }
  }

  private failedSeeds(
    { name, seeds }: SpreadingType,
    standingOf: (holder: Holder) => Standing,
  ): [DeclaredHolder, string][] {
    return seeds.flatMap((seed): [DeclaredHolder, string][] => {
      const standing = standingOf(seed);
      if (standing === 'other' && this.refused.get(seed) !== 'other')
        return [[seed, `it has a type other than ${name}`]];
      return typeof standing === 'object' ? [[seed, standing.obstacle]] : [];
    });
  }

  /** Why the name cannot be written there, in a build that was not read. */
  private obstacleFor(holder: Respellable, { name, visibility }: SpreadingType): string | undefined {
    const { sources, includes } = this.layout;
    if (this.holders.shared.has(holder.text.type[0])) return 'it shares its type with a name that cannot change';
    if (!this.respeller.knowsType(holder)) return 'in another build, its type may be another';
    const lexed = sources.lexedAt(holder.token);
    if (!visibility && includes.isIncludedFromOutside(lexed) && includes.isFragment(lexed))
      return `${name} cannot be declared for a file that includes this one, and cannot be rewritten`;
    return cached(this.shadows, name, () => new Shadows(name, sources, includes)).obstacleFor(holder);
  }

  private keyOf({ token }: DeclaredHolder): string {
    return `${this.sources.file(token).display}:${this.sources.start(token)}`;
  }

  private reasonFor({ flow, neighbour }: Cause): string {
    if (!neighbour) return 'it is a seed';
    const at = (token: number | undefined): string => {
      if (token === undefined) return '';
      const file = this.sources.file(token);
      return ` at ${file.display}:${this.sources.lineAt(file, this.sources.start(token))}`;
    };
    const other = neighbour.name ?? 'a declaration';
    if (!flow) return `it must agree with ${other}${at(neighbour.token)}`;
    const isGiven = flow.from === neighbour || !flow.from.type;
    const verb = flow.kind !== 'copy' ? VERBS[flow.kind] : isGiven ? 'takes the value of' : 'gives its value to';
    return `it ${verb} ${other}${at(flow.token)}`;
  }
}
