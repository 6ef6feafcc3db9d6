/** What is found of mixes, and what may be done about them. */
import type { CType } from '../../check/types.js';
import type { Place } from '../../diagnostics/index.js';

export type MixChoice =
  | { readonly kind: 'mark' }
  | { readonly kind: 'accept' }
  | { readonly kind: 'convert'; readonly through: string }
  /** Left as it is, for the compiler to reject. */
  | { readonly kind: 'leave' };

export interface MixPolicy {
  readonly onMix: 'mark' | 'fail';
  readonly conversions: readonly { readonly from: string; readonly to: string; readonly through: string }[];
  /** By `MixReport.key`; these win over `onMix` and `conversions`. */
  readonly choices: ReadonlyMap<string, MixChoice>;
}

export interface MixReport {
  /** The same in every run over the same files. */
  readonly key: string;
  readonly from: string;
  readonly to: string;
  readonly place: Place;
  readonly choice: MixChoice;
  /** The project's functions that take a `from` and return a `to`. */
  readonly converters: readonly string[];
}

/** A choice, in the terms that a codemod needs. */
export type Treatment =
  | { readonly kind: 'mark' | 'accept' }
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
  readonly mixPlaces: readonly { readonly from: string; readonly to: string; readonly place: Place }[];
  /** A name for a width, such as `u8`, and not for a meaning. */
  readonly widthAlias: boolean;
}
