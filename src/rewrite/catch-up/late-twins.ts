/**
 * Finds or makes the twin of a name that an earlier run has given the type. The number stays in one place:
 *
 *     #define LIMIT T_(100)        #define LIMIT T_(LIMIT_raw)
 *                                  #define LIMIT_raw 100
 *
 *     enum { OK, BAD };            enum { OK, OK_raw = OK, BAD };
 *     #define OK T_(OK)
 */
import { cached } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { innerBodyOf, type TypedName, typedNameOf, UNSURE_MARKER } from '../../read/migrated/typed-names.js';
import type { Decisions } from '../decisions.js';
import { copyDefinition } from '../layout/render.js';
import { amended, type SiteEdits } from '../votes/edits.js';

export class LateTwins {
  private static readonly known = new WeakMap<Survey, LateTwins>();
  private readonly names = new Map<string, string>();
  private readonly used = new WeakMap<SiteEdits, Set<TypedName>>();

  private constructor(private readonly decisions: Decisions) {}

  static of(decisions: Decisions): LateTwins {
    return cached(LateTwins.known, decisions.survey, () => new LateTwins(decisions));
  }

  /** Whether the definition is `#define OK T_(OK)`. */
  isEnumerator({ macro, first, last }: TypedName): boolean {
    return first === last && this.decisions.survey.sources.text(first) === macro.name;
  }

  /** Undefined if it has none, and lies in a file that cannot be edited. */
  nameFor(name: TypedName): string | undefined {
    const { macro } = name;
    const existing = this.existingOf(name);
    if (existing !== undefined || !this.decisions.isOurs(macro)) return existing;
    return this.freshName(macro);
  }

  freshName({ name }: Macro): string {
    return cached(this.names, name, () => this.decisions.names.freshName(`${name}_raw`));
  }

  noteUse(edits: SiteEdits, name: TypedName): void {
    cached(this.used, edits, () => new Set()).add(name);
  }

  usedBy(edits: SiteEdits): Iterable<TypedName> {
    return this.used.get(edits) ?? [];
  }

  /** The edits that give a twin to the name, and to its typed definitions in other arms and headers. */
  editsFor(name: TypedName): TextEdit[] {
    const { survey } = this.decisions;
    const { macro } = name;
    if (this.existingOf(name) !== undefined) return [];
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
      this.isEnumerator(each) ? this.newAlias(each) : this.newMacro(each),
    );
  }

  /** Equal for the definitions that `editsFor` serves together. */
  keyOf({ macro: { name, file } }: TypedName): string {
    return isSource(file.path) ? `${name} ${file.path}` : name;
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
    const cast = isCast ? `(${names.spelling(type).raw})` : '';
    const [open, close] = isTight || isVerbatim ? ['', ''] : ['(', ')'];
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
    return (
      name.twin ?? (this.isEnumerator(name) ? this.aliasOf(name) : this.copyWith(name.macro, this.unwrapping(name)))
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
