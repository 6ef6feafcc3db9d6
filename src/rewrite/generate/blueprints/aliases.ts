/**
 * A declaration that keeps its base type still shows which alias it was declared with:
 *
 *     typedef T lamps;          typedef T lamps;
 *                               typedef T_raw lamps_raw;
 *     lamps lit : 4;            lamps_raw lit : 4;
 */
import { cached } from '../../../base/collections.js';
import { Outline } from '../../../c/outline/index.js';
import type { Typedef } from '../../../c/types/types.js';
import { StrongTypes } from '../../../decide/strong.js';
import type { TextEdit } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';
import type { Blueprints } from './blueprint.js';
import type { Needs } from '../model.js';
import type { Namer } from './names.js';
import { afterTrailingComments, layoutAt } from '../text.js';

interface Alias {
  readonly name: string;
  readonly base: string;
  /** Those that declare it; none if an earlier run did. */
  readonly edits: readonly TextEdit[];
}

export class RawAliases {
  private readonly aliases = new Map<string, Alias | undefined>();

  constructor(
    private readonly survey: Survey,
    private readonly namer: Namer,
    private readonly blueprints: Blueprints,
  ) {}

  nameFor(typedef: Typedef): string | undefined {
    return cached(this.aliases, typedef.name, () => this.aliasFor(typedef))?.name;
  }

  /** Adds the typedefs that the edits have come to use. */
  declared(needs: Needs): Needs {
    const used = [...this.aliases.values()].flatMap((alias) => (alias && needs.names.has(alias.name) ? alias : []));
    return {
      ...needs,
      names: new Set([...needs.names, ...used.map(({ base }) => base)]),
      edits: [...(needs.edits ?? []), ...used.flatMap(({ edits }) => edits)],
    };
  }

  /** Only for a name whose every declaration is `typedef OTHER NAME;`, at file scope. */
  private aliasFor({ name, type }: Typedef): Alias | undefined {
    const { sources, typedefs } = this.survey;
    const types = new StrongTypes();
    const strong = types.strongOf(type)!.name;
    const base = this.blueprints.byName.get(strong)!.names.raw;
    const wanted = `${name}_raw`;
    const all = typedefs.filter(({ typedef }) => typedef.name === name);
    const tokens = new Set(all.map(({ typedef }) => typedef.nameToken));
    const outline = Outline.of(sources);
    const written = outline.typedefsOf(name);
    const isWhole = (token: number): boolean =>
      outline.pieceAt(token)?.last === token + 1 &&
      written.some(({ first, last }) => last === token && first === token - 2);
    const isSimple = ({ typedef: { nameToken, owned, type }, fileScope }: (typeof all)[number]): boolean =>
      owned &&
      fileScope &&
      types.strongOf(type)?.name === strong &&
      type.kind === 'named' &&
      (type.typedef.tracked || type.typedef.type.qualifiers === 0) &&
      isWhole(nameToken);
    const isUnread = ({ last }: (typeof written)[number]): boolean => !tokens.has(last);
    if (!all.every(isSimple) || written.some(isUnread) || this.namer.isMacro(name)) return undefined;

    const earlier = typedefs.filter(({ typedef }) => typedef.name === wanted).map(({ typedef }) => typedef.type);
    if (earlier.length > 0)
      return earlier.every((it) => it.kind === 'named' && it.typedef.name === base)
        ? { name: wanted, base, edits: [] }
        : undefined;
    const fresh = this.namer.fresh(wanted);
    const edits = [...tokens].flatMap((token): TextEdit[] => {
      const file = sources.file(token);
      const at = afterTrailingComments(file.text, sources.end(token + 1));
      const { newline, indent } = layoutAt(file.text, sources.start(token - 2));
      return [{ file, start: at, end: at, text: `${newline}${indent}typedef ${base} ${fresh};` }];
    });
    return { name: fresh, base, edits };
  }
}
