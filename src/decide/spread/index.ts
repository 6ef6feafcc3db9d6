/** Decides which plain declarations take a type, from one reading of where all numbers flow. */
import { reachable } from '../../base/collections.js';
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
import { homeOf, usesOf } from './home.js';
import type { DeclaredHolder, Graph, Holder, Retyping, SpreadRequest } from './model.js';
import { inseparable, isRespellable, respell, type Respelling } from './respell.js';
import { canSpread, findSeed, standingsFor, type SpreadingType } from './spreading-type.js';
import { Includes, Visibility } from './visibility.js';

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
  private readonly includes: Includes;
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
    const graph = graphOf(survey, holders);
    this.graph = { ...graph, ties: [...graph.ties, ...inseparable(graph.declared, sites, sources)] };
    this.sources = sources;
    this.bases = new Bases(sources);
    this.includes = new Includes(sources);
    const kept = new Set(keepPlain);
    for (const holder of kept.size > 0 ? graph.declared : [])
      if (kept.has(this.keyOf(holder))) this.refused.set(holder, 'other');

    for (const name of wanted) {
      const typedef = typedefs.find((each) => each.fileScope && each.typedef.name === name)?.typedef;
      // Once the type is migrated its seeds have done their work, and their lines have moved.
      const own = typedef && isMigrated(typedef) ? [] : seeds.filter(({ type }) => type === name);
      const found = own.map((seed) => findSeed(seed, graph.declared, project, sources));
      if (typedef) {
        const visibility = new Visibility(sources, this.includes, usesOf(name, sources));
        this.spreading.push({ name, type: typeOf(typedef), seeds: found, visibility });
      } else if (found.length > 0) {
        if (holders.taken.has(name) || linked.some((each) => each.name === name) || sources.definitionsOf(name).length)
          throw new Failure(diagnostic('bad-seed', `the name ${name} is already in use`));
        this.spreading.push({ name, type: { ...found[0]!.type, qualifiers: 0 }, seeds: found, visibility: undefined });
      }
    }
  }

  /**
   * Leaves a declaration out from now on. False if it is a seed, or tied to one: the type must still spread from those.
   */
  refuse(holder: Holder, obstacle: string): boolean {
    const tied = reachable(holder, (each) =>
      this.graph.ties.filter((pair) => each.token && pair.includes(each)).flat(),
    );
    if (this.spreading.some(({ seeds }) => seeds.some((seed) => tied.has(seed)))) return false;
    this.refused.set(holder, { obstacle });
    return true;
  }

  /** `names` are the types that are migrated together. */
  spread(names: readonly string[]): Spread {
    const { sources, graph } = this;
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
      const home = homeOf(name, type, users, this.project, sources, this.includes);
      edits.push(...home.edits);
      if (home.header) newFiles.set(home.header.path, home.header.text);
    }
    return { edits: [...edits, ...respell(graph.declared, types, sources)], newFiles, retyped, diagnostics };
  }

  private choiceFor(spreading: SpreadingType, names: readonly string[], types: ReadonlyMap<Holder, string>): Choice {
    const { name, seeds } = spreading;
    if (!canSpread(spreading))
      return { taken: new Map(), missed: new Map(seeds.map((seed) => [seed, 'only numbers spread'])) };
    const others = this.spreading.flatMap((other) => (other === spreading ? [] : other.seeds));
    const refused = new Map(this.refused);
    for (const holder of [...types.keys(), ...others]) refused.set(holder, 'other');
    const standingOf = standingsFor(spreading, names, refused, this.bases);
    const { taken, missed } = choose(this.graph, standingOf, seeds.length > 0 ? EVIDENCE : CONVERSIONS);
    const failed = seeds.flatMap((seed): [DeclaredHolder, string][] => {
      const standing = standingOf(seed);
      if (standing === 'other' && this.refused.get(seed) !== 'other')
        return [[seed, `it has a type other than ${name}`]];
      return typeof standing === 'object' ? [[seed, standing.obstacle]] : [];
    });
    return { taken, missed: new Map([...missed, ...failed]) };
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
