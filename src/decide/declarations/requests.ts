/**
 * What the codemods ask for while they rewrite one site. Nothing is decided until `Declarations.grant` gets the list,
 * but the rest of the site is rewritten as if it had been: after `requestBase(type)`, `strongOf(type)` is undefined.
 */
import type { Call, Expression, Site } from '../../c/syntax/syntax.js';
import type { Inference, Slot } from '../../c/types/slot.js';
import type { CType, Typedef } from '../../c/types/types.js';
import { measuredIn } from '../measured.js';
import type { RawReason } from '../reasons.js';
import { slotOf, StrongTypes } from '../strong.js';
import type { Declarations } from './index.js';
import { TemporaryWrites } from './temporary.js';

export type Request =
  /** This declaration must keep its base type. */
  | { readonly kind: 'keep-base'; readonly slot: Slot; readonly reason: RawReason }
  /** The operand of this `typeof` must be raw. */
  | { readonly kind: 'infer-raw'; readonly inference: Inference }
  /** This `typeof` now gives that type. */
  | { readonly kind: 'infer'; readonly inference: Inference; readonly type: CType }
  /** The struct needs the attribute `may_alias`, since it may be reached through a pointer to another type. */
  | { readonly kind: 'may-alias'; readonly type: string }
  /** The item that starts at `item` cannot be rewritten, because of the token `at`. */
  | {
      readonly kind: 'refuse';
      readonly item: number;
      readonly at: number;
      readonly type: string;
      readonly why: string;
    };

export class Requests extends StrongTypes {
  /** Where the item that is being rewritten starts. */
  protected item = 0;
  private readonly list: Request[] = [];
  private readonly writes = new TemporaryWrites();

  constructor(
    readonly site: Site,
    protected readonly declarations: Declarations,
  ) {
    super(declarations);
  }

  /** In weak code a migrated type meets the struct only now, and needs the same care as in a first run. */
  override isFresh(type: CType): boolean {
    return super.isFresh(type) || (this.declarations.weakCode.has(this.site) && this.strongOf(type) !== undefined);
  }

  /** Asks that the declaration behind a strong type keep its base. False if there is none, or it will be denied. */
  requestBase(type: CType, reason: RawReason): boolean {
    const { groups } = this.declarations;
    const [strong, slot] = [this.strongOf(type), slotOf(type)];
    if (!strong || !slot || !groups.declared.has(slot)) return false;
    this.list.push({ kind: 'keep-base', slot, reason });
    const kept = groups.keptWith(slot, reason, this.site.reading);
    for (const each of kept) if (!this.rawReason(each)) this.raw.set(each, reason);
    if (kept.length === 0) this.refuse(this.item, strong, groups.describeNeed(slot));
    return kept.length > 0;
  }

  /** Whether a compiler may check this argument of the call as a format. */
  mayBeFormat(call: Call, index: number): boolean {
    return this.declarations.formats.mayBeFormat(call, index);
  }

  /** Whether a macro also passes the text of this argument to `__builtin_object_size`. */
  isMeasured(argument: Expression): boolean {
    return measuredIn(this.site).passed.has(argument);
  }

  requestRawInference(inference: Inference): void {
    if (this.rawReason(inference)) return;
    this.list.push({ kind: 'infer-raw', inference });
    this.raw.set(inference, 'signature');
  }

  requestInferredType(inference: Inference, type: CType): void {
    this.list.push({ kind: 'infer', inference, type });
    this.writes.set(inference, type);
  }

  requestMayAlias({ name }: Typedef): void {
    this.list.push({ kind: 'may-alias', type: name });
  }

  refuse(at: number, { name }: Typedef, why: string): void {
    this.list.push({ kind: 'refuse', item: this.item, at, type: name, why });
  }

  /** Whether some type has changed in this round, so that every site will be rewritten again. */
  get isRoundVoid(): boolean {
    return this.raw.size > 0 || this.declarations.hasGrown;
  }

  protected finish(): Request[] {
    this.writes.undo();
    return this.list;
  }
}
