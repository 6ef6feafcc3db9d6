/**
 * Finds or makes the twin of a name that an earlier run has given the type. The number stays in one place:
 *
 *     #define LIMIT T_(100)        #define LIMIT T_(LIMIT_raw)
 *                                  #define LIMIT_raw 100
 *
 *     enum { OK, BAD };            enum { OK, OK_raw = OK, BAD };
 *     #define OK T_(OK)
 */
import { cached, groupBy } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import {
  innerBodyOf,
  isEnumerator,
  type TypedName,
  typedNameOf,
  UNSURE_MARKER,
} from '../../read/migrated/typed-names.js';
import type { Decisions } from '../decisions.js';
import { copyDefinition } from '../layout/render.js';
import { amended, type SiteEdits } from '../votes/edits.js';
import { type LibraryTwin, libraryTwinEdits } from './library-twins.js';

/** A token that is renamed to a twin. */
export interface TwinUse {
  readonly name: TypedName;
  /** The library's macros through which it leads to the name, as `#define DEFAULT LIMIT` does. The outermost is last. */
  readonly aliases: readonly Macro[];
  readonly token: SourceToken;
}

/** Equal for the definitions that get their twins together. */
const keyOf = ({ macro: { name, file } }: TypedName): string => (isSource(file.path) ? `${name} ${file.path}` : name);

export class LateTwins {
  private static readonly known = new WeakMap<Survey, LateTwins>();
  private readonly names = new Map<string, string>();
  private readonly used = new WeakMap<SiteEdits, TwinUse[]>();

  private constructor(private readonly decisions: Decisions) {}

  static of(decisions: Decisions): LateTwins {
    return cached(LateTwins.known, decisions.survey, () => new LateTwins(decisions));
  }

  /** Undefined if it has none, and a library defines it in several ways. */
  nameFor(name: TypedName): string | undefined {
    const { macro } = name;
    const existing = this.existingOf(name);
    return existing ?? (this.decisions.isOurs(macro) ? this.freshName(macro) : this.nameInUser(macro));
  }

  /** The twin of the name, and then that of each alias. Undefined if one can have none. */
  namesFor({ name, aliases }: TwinUse): string[] | undefined {
    const names = [this.nameFor(name)];
    for (const alias of aliases) names.push(this.copyOfAlias(alias, names.at(-1)) ?? this.nameInUser(alias));
    return names.every((each) => each !== undefined) ? names : undefined;
  }

  private copyOfAlias(alias: Macro, target: string | undefined): string | undefined {
    return target && this.copyWith(alias, this.leadingTo(alias, target));
  }

  private leadingTo(alias: Macro, target: string): Map<SourceToken, string> {
    return new Map([[innerBodyOf(alias, this.decisions.survey.sources).start, target]]);
  }

  /** The name under which the project declares the twin of a library's macro. */
  private nameInUser(macro: Macro): string | undefined {
    const { sources } = this.decisions.survey;
    const definitions = sources.definitionsOf(macro.name);
    if (definitions.filter(({ file }) => !file.owned).length !== 1) return undefined;
    // Other files may have declared the library's twin already.
    const declared = sources.definitionsOf(`${macro.name}_raw`);
    const isTwin = (twin: Macro): boolean => twin.file.owned && definitions.some(({ file }) => file === twin.file);
    return declared.length > 0 && declared.every(isTwin) ? declared[0]!.name : this.freshName(macro);
  }

  freshName({ name }: Macro): string {
    return cached(this.names, name, () => this.decisions.names.freshName(`${name}_raw`));
  }

  noteUse(edits: SiteEdits, use: TwinUse): void {
    cached(this.used, edits, () => []).push(use);
  }

  usedBy(edits: SiteEdits): readonly TwinUse[] {
    return this.used.get(edits) ?? [];
  }

  /** The edits that declare the twins which these uses need. */
  editsFor(uses: readonly TwinUse[]): TextEdit[] {
    const lacking = new Set([...new Set(uses.map(({ name }) => name))].filter((name) => !this.existingOf(name)));
    const own = [...lacking].filter(({ macro }) => this.decisions.isOurs(macro));
    const inLibraries = uses.flatMap((use) => this.declaredByUser(use, lacking.has(use.name)));
    return [
      ...[...groupBy(own, keyOf).values()].flatMap(([name]) => this.newTwins(name!)),
      ...libraryTwinEdits(inLibraries, this.decisions.survey),
    ];
  }

  private declaredByUser(use: TwinUse, isLacking: boolean): LibraryTwin[] {
    const { sources } = this.decisions.survey;
    const { name, aliases, token } = use;
    if (name.macro.file.owned && aliases.length === 0) return [];
    const names = this.namesFor(use)!;
    const declared = (macro: Macro, twin: string, texts: ReadonlyMap<SourceToken, string> | undefined) => {
      return { macro, twin, token, definition: texts && this.definition(macro, twin, texts).text.trim() };
    };
    const texts = isEnumerator(name, sources) ? undefined : this.unwrapping(name);
    return [
      ...(isLacking && !name.macro.file.owned ? [declared(name.macro, names[0]!, texts)] : []),
      ...aliases.flatMap((alias, i) =>
        this.copyOfAlias(alias, names[i]) ? [] : declared(alias, names[i + 1]!, this.leadingTo(alias, names[i]!)),
      ),
    ];
  }

  /** Gives a twin to the name, and to its typed definitions in other arms and headers. */
  private newTwins(name: TypedName): TextEdit[] {
    const { survey } = this.decisions;
    const { macro } = name;
    const others = survey.sources
      .definitionsOf(macro.name)
      .filter(
        (each) =>
          each !== macro &&
          this.decisions.isOurs(each) &&
          (each.file === macro.file || !(isSource(each.file.path) || isSource(macro.file.path))),
      )
      .flatMap((each) => typedNameOf(each, survey.functions, survey.sources) ?? []);
    return [name, ...others.filter(({ twin }) => !twin)].flatMap((each) =>
      isEnumerator(each, survey.sources) ? this.newAlias(each) : this.newMacro(each),
    );
  }

  /** A copy of the definition under the twin's name, in which some tokens are replaced. */
  definition(macro: Macro, twin: string, texts: ReadonlyMap<SourceToken, string>): TextEdit {
    const variant = { name: twin, votes: new Map(), quoted: new Set<number>(), usedIn: new Set([macro.file]) };
    const editAt = (token: SourceToken) =>
      texts.has(token) ? amended(undefined, { text: texts.get(token) }) : undefined;
    return copyDefinition(macro, variant, editAt, this.decisions.survey.sources);
  }

  /** What takes the place of each token around the value, in the twin. */
  private unwrapping({ macro, type, wrap, first, last, isCast, isVerbatim, isUnsure }: TypedName) {
    const { survey, names } = this.decisions;
    const { sources } = survey;
    const isTight = first === last || (sources.text(first) === '(' && argumentsAt(first, sources).next === last + 1);
    const { isEnclosed } = innerBodyOf(macro, sources);
    const raw = `(${names.spelling(type).raw})`;
    const hasCast =
      textsOf(sources, first, first + 4).join('') === `${raw}(` && argumentsAt(first + 3, sources).next === last + 1;
    const cast = isCast && !hasCast ? raw : '';
    const [open, close] = isTight || isVerbatim || (isCast && hasCast) ? ['', ''] : ['(', ')'];
    const [before, after] = isCast && !isEnclosed ? ['(', ')'] : ['', ''];
    return new Map([
      [wrap, before + cast],
      [first - 1, open],
      [last + 1, close + after + (isUnsure ? ` ${UNSURE_MARKER}` : '')],
    ]);
  }

  private newMacro(name: TypedName): TextEdit[] {
    const { sources } = this.decisions.survey;
    const { macro, wrap } = name;
    const { file, parameters } = macro;
    const twin = this.freshName(macro);
    const [start, end] = [sources.start(macro.bodyStart), sources.end(macro.bodyEnd - 1)];
    const text = `${sources.text(wrap)}(${twin}${parameters ? `(${parameters.join(', ')})` : ''})`;
    return [{ file, start, end, text }, this.definition(macro, twin, this.unwrapping(name))];
  }

  /** A twin that the definition does not name: an enumerator's alias, or a copy with the text that a twin would have. */
  private existingOf(name: TypedName): string | undefined {
    const { sources } = this.decisions.survey;
    return (
      name.twin ?? (isEnumerator(name, sources) ? this.aliasOf(name) : this.copyWith(name.macro, this.unwrapping(name)))
    );
  }

  /** The existing `NAME_raw`, if it has the macro's body with these replacements, parentheses aside. */
  copyWith(macro: Macro, replaced: ReadonlyMap<SourceToken, string>): string | undefined {
    const { sources } = this.decisions.survey;
    const copy = sources.definitionsOf(`${macro.name}_raw`).find(({ file }) => file === macro.file);
    const wordsOf = ({ bodyStart, bodyEnd }: Macro, texts?: ReadonlyMap<SourceToken, string>): string =>
      tokensFrom(bodyStart, bodyEnd)
        .map((token) => texts?.get(token) ?? sources.text(token))
        .join('')
        .replace(/[()]/g, '');
    return copy && wordsOf(copy) === wordsOf(macro, replaced) ? copy.name : undefined;
  }

  /** The last token of the enumerator's declaration, which the macro follows in its file. */
  private endOfEnumerator({ macro }: TypedName): SourceToken | undefined {
    const { sources } = this.decisions.survey;
    let token = sources.lexedAt(macro.nameToken).first;
    while (token < macro.nameToken && (sources.sym(token) !== macro.sym || sources.inDirective(token))) token++;
    for (; token < macro.nameToken; token++) {
      if (sources.text(token) === '(') token = argumentsAt(token, sources).next - 1;
      if ([',', '}'].includes(sources.text(token + 1))) return token;
    }
    return undefined;
  }

  private aliasOf(name: TypedName): string | undefined {
    const { sources } = this.decisions.survey;
    const declared = sources.definitionsOf(`${name.macro.name}_raw`).find(({ file }) => file === name.macro.file);
    if (declared && sources.text(declared.bodyStart + 2) === declared.name) return declared.name;
    const end = this.endOfEnumerator(name);
    const next = end === undefined ? '' : sources.text(end + 2);
    return next.startsWith(`${name.macro.name}_raw`) ? next : undefined;
  }

  private newAlias(name: TypedName): TextEdit[] {
    const { macro } = name;
    const last = this.endOfEnumerator(name);
    if (last === undefined) return [];
    const end = this.decisions.survey.sources.end(last);
    return [{ file: macro.file, start: end, end, text: `, ${this.freshName(macro)} = ${macro.name}` }];
  }
}
