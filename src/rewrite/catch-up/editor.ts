/** The edits that give a restored expression its old meaning. `src/read/migrated/restoration.ts` explains those. */
import type { Editor, Purpose } from '../../../codemods/support/model.js';
import { type BodyFrame, type Frame, hostOf, type Macro, type SourceToken } from '../../c/lex/provenance.js';
import { textsOf } from '../../c/outline/tree.js';
import type { Access, Call, Expression, InitialiserList, Span } from '../../c/syntax/syntax.js';
import { withoutGroups } from '../../c/syntax/walk.js';
import { restorations } from '../../read/migrated/restoration.js';
import { innerBodyOf, type TypedName } from '../../read/migrated/typed-names.js';
import { SiteEditor } from '../votes/editor.js';
import type { TokenEdit } from '../votes/edits.js';
import { isExpression } from '../votes/site-text.js';
import { LateTwins } from './late-twins.js';

const TIGHT = new Set(['literal', 'name', 'group', 'call', 'access', 'subscript']);

export class CatchUpEditor extends SiteEditor implements Editor {
  override isConstantOf(node: Expression, type: string): boolean {
    const restoration = restorations.get(withoutGroups(node));
    return restoration?.kind === 'name' ? restoration.type === type : super.isConstantOf(node, type);
  }

  /** A name gets the type only if no build can give it another value. */
  override isConfigurable(span: Span): boolean {
    return (
      !(isExpression(span) && restorations.get(withoutGroups(span))?.kind === 'name') && super.isConfigurable(span)
    );
  }

  isSealed(node: Expression): boolean {
    return this.candidates(node).some(({ first, last }) => this.decisions.sealed.get(first) === last);
  }

  useTwin(node: Call | Access, purpose: Purpose): boolean {
    const restoration = restorations.get(node)!;
    if (restoration.kind === 'name') return this.rename(node, restoration.name, purpose);
    if (restoration.kind !== 'operation') return false;
    if (node.kind === 'access') this.dropMember(node, purpose);
    else {
      // Where the cast makes no difference the copy has it, so that no later run takes the copy for the macro as it was.
      const { isKnown, isAlike, operator, operands } = restoration;
      const cast = !isKnown && isAlike ? `(${this.decisions.names.spelling(purpose.type).raw})` : '';
      this.dropCall(node, operator, operands, cast, purpose);
    }
    return true;
  }

  dropBraces(list: InitialiserList, purpose: Purpose): void {
    const [only] = list.elements;
    const host = hostOf(this.frame(list.first));
    if (!only) return;
    if (host.kind === 'body' && this.decisions.survey.isGenerated(host.macro.nameToken)) {
      // `T_init(5)` becomes `(5)`. `T_begin` and `T_end` are two invocations.
      const end = hostOf(this.frame(list.last)) as BodyFrame;
      const tokens = end === host ? [host.siteFirst] : [host.siteFirst, end.siteFirst];
      for (const token of tokens) this.put(host.parent, token, '', purpose, list);
      return;
    }
    for (let at = list.first; at < only.first; at++)
      this.put(this.frame(at), this.token(at), '', purpose, list, 'trim-after');
    for (let at = only.last + 1; at <= list.last; at++)
      this.put(this.frame(at), this.token(at), '', purpose, list, 'trim-before');
  }

  private rename(node: Expression, name: TypedName, purpose: Purpose): boolean {
    let frame = this.frame(node.first);
    const aliases: Macro[] = [];
    while (frame.kind === 'body' && frame.parent.kind === 'body' && this.isLibraryAlias(frame.parent.macro))
      aliases.push((frame = frame.parent).macro);
    if (frame.kind !== 'body' || !this.decisions.isEditable(frame.parent)) return false;
    const isPasted = this.sources.text(frame.siteFirst) === '##';
    if (!isPasted && frame.name?.token !== frame.siteFirst) return false;
    const use = { name, aliases, token: frame.siteFirst };
    const twin = LateTwins.of(this.decisions).namesFor(use)?.at(-1);
    if (twin === undefined || (isPasted && twin !== `${frame.macro.name}_raw`)) return false;
    const edit = this.edits.open(frame.parent, frame.siteFirst, purpose);
    // Each name that `ERR_ ## n` can make has a twin of its own.
    if (isPasted) edit.after = ` ## _raw${edit.after}`;
    else edit.text = twin;
    LateTwins.of(this.decisions).noteUse(this.edits, use);
    return true;
  }

  isInTypedLibraryMacro(at: number): boolean {
    const host = hostOf(this.frame(at));
    if (host.kind !== 'body' || host.macro.file.owned) return false;
    const { functions, isGenerated } = this.decisions.survey;
    const { nameToken, bodyStart, bodyEnd } = host.macro;
    return !isGenerated(nameToken) && textsOf(this.sources, bodyStart, bodyEnd).some((word) => functions.get(word));
  }

  private isLibraryAlias(macro: Macro): boolean {
    const { start, end } = innerBodyOf(macro, this.sources);
    return !macro.file.owned && !macro.parameters && end === start + 1;
  }

  /** `(x).value` becomes `(x)`, and so does `T_member(x)`. */
  private dropMember(node: Access, purpose: Purpose): void {
    const own = hostOf(this.frame(node.last));
    if (own.kind === 'body' && this.decisions.survey.isGenerated(own.macro.nameToken))
      this.put(own.parent, own.siteFirst, '', purpose, node);
    else for (const at of [node.last - 1, node.last]) this.put(this.frame(at), this.token(at), '', purpose, node);
  }

  /** `value_T(x)` becomes `(x)`, and `div_T(x, T_(2))` becomes `((x) / 2)`. */
  private dropCall(
    node: Call,
    operator: string | undefined,
    operands: readonly Expression[],
    cast: string,
    purpose: Purpose,
  ): void {
    const frame = this.frame(node.first);
    const write = (at: number, text: string): void => this.put(this.frame(at), this.token(at), text, purpose, node);
    if (!operator) return write(node.first, cast);
    const isEnclosed = [node.first - 1, node.last + 1].every(
      (at, i) => this.frame(at) === frame && this.tokenText(at) === '()'[i],
    );
    const affixes = operands.map((operand, i) => {
      const argument = node.arguments[i]!;
      const isTight = TIGHT.has(operand.kind) && this.frame(operand.first) === frame && !restorations.has(operand);
      if (argument === operand) return isTight ? { open: cast, close: '' } : { open: `${cast}(`, close: ')' };
      write(argument.first, '');
      if (isTight) for (const at of [argument.first + 1, argument.last]) write(at, '');
      return { open: cast, close: '' };
    });
    const [left, right] = affixes;
    write(node.first, '');
    write(node.first + 1, (isEnclosed ? '' : '(') + (right ? '' : operator) + left!.open);
    if (right) {
      const comma = node.arguments[0]!.last + 1;
      write(comma, `${left!.close} ${operator} ${right.open}`);
      this.edits.open(this.frame(comma), this.token(comma)).spacing = 'trim-after';
    }
    write(node.last, affixes.at(-1)!.close + (isEnclosed ? '' : ')'));
  }

  private put(
    frame: Frame,
    token: SourceToken,
    text: string,
    purpose: Purpose,
    span: Span,
    spacing: TokenEdit['spacing'] = 'kept',
  ): void {
    if (this.decisions.isEditable(frame)) Object.assign(this.edits.open(frame, token, purpose), { text, spacing });
    else this.edits.unplaced.push({ span, purpose });
  }
}
