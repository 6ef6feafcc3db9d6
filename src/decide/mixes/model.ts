/** What is found of mixes, and what may be done about them. */
import type { Place } from '../../base/diagnostics/index.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import type { CType, Typedef } from '../../c/types/types.js';

/** A pair that meets in so many places is more likely a habit than a bug. */
export const FREQUENT = 24;

/** Pairs of typedefs that are free to meet. */
export type Compatible = readonly (readonly [string, string])[];

interface Pair {
  readonly from: string;
  readonly to: string;
}

/** A key for two types, in either order. */
export const pairOf = ({ from, to }: Pair): string => (from < to ? `${from}:${to}` : `${to}:${from}`);

export interface Domain {
  readonly typedef: Typedef;
  /** How the type was inferred, where no declaration gives it. */
  readonly through?: 'enumerator' | 'local' | 'length' | undefined;
}

/** The value of `node` is used as something of another domain. */
export interface Meeting {
  readonly node: Expression;
  readonly from: Domain;
  readonly to: Domain;
}

/** A named constant is used as a value of the type, or an array is indexed by one. Neither has a type of its own. */
export interface Use {
  readonly kind: 'constant' | 'array';
  readonly name: string;
  /** Tells it from others of the same name. */
  readonly key: string;
  readonly site: Site;
  readonly node: Expression;
  readonly typedef: Typedef;
}

/** The value of `node` is a `from`, and is used as a `to`. If those are one type, its role lacks this operation. */
export interface Mix extends Pair {
  readonly site: Site;
  readonly node: Expression;
  /** How one of the types is known, where no declaration gives it. */
  readonly reason: string | undefined;
}

export interface PlacedMix extends Pair, Pick<Mix, 'reason'> {
  readonly place: Place;
}

export type MixChoice =
  | { readonly kind: 'mark' }
  | { readonly kind: 'accept' }
  | { readonly kind: 'convert'; readonly through: string }
  /** Left as it is, for the compiler to reject. */
  | { readonly kind: 'leave' };

export interface MixPolicy {
  readonly onMix: 'mark' | 'fail';
  readonly conversions: readonly { readonly from: string; readonly to: string; readonly through: string }[];
  readonly compatible: Compatible;
  /** By `MixReport.key`; these win over `onMix` and `conversions`. */
  readonly choices: ReadonlyMap<string, MixChoice>;
}

export interface MixReport extends PlacedMix {
  /** The same in every run over the same files. */
  readonly key: string;
  readonly choice: MixChoice;
  /** The project's functions that take a `from` and return a `to`. */
  readonly converters: readonly string[];
}

/** A choice, in the terms that a codemod needs. */
export type Treatment =
  /** `inMacro` is the token that the marker follows, if the mix lies in a macro. */
  | { readonly kind: 'mark'; readonly inMacro: SourceToken | undefined }
  | { readonly kind: 'accept' }
  | { readonly kind: 'leave'; readonly to: CType }
  | { readonly kind: 'convert'; readonly through: string; readonly from: CType; readonly to: CType };

/** A row of `strongify list`. */
export interface Candidate {
  readonly name: string;
  readonly base: string;
  readonly place: Place;
  readonly uses: number;
  readonly files: number;
  readonly mixes: number;
  /** The narrowest role that its uses allow. */
  readonly role: string | undefined;
  /** A name for a width, such as `u8`, and not for a meaning. */
  readonly widthAlias: boolean;
}
