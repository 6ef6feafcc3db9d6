/**
 * Tells the code that is still written for a migrated type as a number from the code that is written for the struct.
 * `f(t, next())` compiles either way, but reads `t` at another moment, so only the code around it shows which was meant.
 */
import { cached } from '../../base/collections.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Expression, Item, Site } from '../../c/syntax/syntax.js';
import { forEachIn, operandsOf } from '../../c/syntax/walk.js';
import { isArithmetic, migratedTypedef } from '../../c/types/derive.js';
import { bare } from '../../c/types/types.js';
import { isSource } from '../../project/files/languages.js';
import { STRUCT_SWITCH } from '../../project/files/markers.js';
import type { SourceFile } from '../../project/model.js';
import type { Survey } from '../model.js';
import { forEachConversion, strongTypeOf } from './strong-uses.js';

/** The operands that must be numbers or pointers. */
function scalarOperandsOf(node: Expression): readonly Expression[] {
  if (node.kind === 'unary') return node.operator === '&' ? [] : [node.operand];
  if (node.kind === 'binary') return node.operator === ',' ? [] : operandsOf(node);
  if (node.kind === 'assignment') return node.operator ? operandsOf(node) : [];
  if (node.kind === 'conditional') return [node.condition];
  if (node.kind === 'cast') return isArithmetic(bare(node.type)) && !migratedTypedef(node.type) ? [node.operand] : [];
  return node.kind === 'increment' || node.kind === 'subscript' ? operandsOf(node) : [];
}

/** Whether a compiler rejects the item, since it takes the struct for a number or a number for the struct. */
function isWeakItem(item: Item): boolean {
  let isWeak = item.kind === 'expression' && item.role === 'condition' && strongTypeOf(item.expression) !== undefined;
  forEachIn(item, (node) => (isWeak ||= scalarOperandsOf(node).some((each) => strongTypeOf(each) !== undefined)));
  const isList =
    item.kind === 'declaration' && item.declarators.some(({ initialiser }) => initialiser?.kind === 'list');
  forEachConversion(item, (value, target, by) => {
    // `struct job j = { 5 };` compiles, with its inner braces left out.
    if ((isList && !by) || by?.kind === 'compound-literal') return;
    const [has, wanted] = [strongTypeOf(value), migratedTypedef(target)?.name];
    isWeak ||=
      (has === undefined) !== (wanted === undefined) && [value.type, target].every((it) => isArithmetic(bare(it)));
  });
  return isWeak;
}

export class WeakCode {
  private static readonly known = new WeakMap<Survey, WeakCode>();
  private readonly sites = new Set<Site>();
  /** The files that have such code, and none that calls a generated function. */
  private readonly files = new Set<SourceFile>();
  /** Whether a named build has any. It then fails `--check`, whatever is guessed about other configurations. */
  readonly isPending: boolean = false;

  private constructor(private readonly survey: Survey) {
    const { sources, sites, typedefs } = survey;
    if (!typedefs.some(({ typedef }) => typedef.member !== undefined)) return;
    const fileOf = ({ excerpt, first }: Site): SourceFile => sources.file(visibleToken(excerpt, first));
    const untouched = new Map<SourceFile, boolean>();
    const isUntouched = (file: SourceFile): boolean => cached(untouched, file, () => !this.callsGenerated(file));
    for (const site of sites) {
      const isNamed = site.reading.rank === NAMED;
      // Migrated code may have weak leftovers in other configurations, so those count only in an untouched file.
      const counts = isNamed || (!site.reading.uncompiled && isUntouched(fileOf(site)));
      if (!counts || !site.items.some(isWeakItem)) continue;
      this.sites.add(site);
      this.isPending ||= isNamed;
      if (isUntouched(fileOf(site))) this.files.add(fileOf(site));
    }
    // Where the type is a scalar by default, a source that has never been migrated is built as a scalar's.
    const isScalar = sources.isSpelled(STRUCT_SWITCH);
    for (const site of sites) {
      const file = fileOf(site);
      if (this.files.has(file) || (isScalar && file.owned && isSource(file.path) && isUntouched(file)))
        this.sites.add(site);
    }
  }

  static of(survey: Survey): WeakCode {
    return cached(WeakCode.known, survey, () => new WeakCode(survey));
  }

  has(site: Site): boolean {
    return this.sites.has(site);
  }

  /** Whether the token lies in a file that is weak as a whole. */
  holds(token: SourceToken): boolean {
    return this.files.size > 0 && this.files.has(this.survey.sources.file(token));
  }

  private callsGenerated(file: SourceFile): boolean {
    const { sources, functions } = this.survey;
    const { first, end } = sources.tokensOf(file);
    for (let token = first; token < end; token++) if (functions.get(sources.text(token))) return true;
    return false;
  }
}
