/** The directive that chooses between the two forms of a block. The scalar form is its first arm. */
import { SCALAR_SWITCH, STRUCT_SWITCH } from '../../../project/files/markers.js';

export type Form = 'scalar' | 'struct';

export interface Switch {
  /** The form in C unless a macro chooses the other. Undefined if C has only the struct. */
  readonly default: Form | undefined;
  /** Whether C++ gets the scalar form, whatever is defined. */
  readonly cxx: boolean;
}

const SWITCHES: readonly Switch[] = [
  { default: undefined, cxx: true },
  ...(['scalar', 'struct'] as const).flatMap((form) => [false, true].map((cxx) => ({ default: form, cxx }))),
];

/** `STRONGIFY_SCALAR` wins over `STRONGIFY_STRUCT`, so that a build which defines it means the same after a flip. */
export function switchLine({ default: form, cxx }: Switch, type: string): string {
  const macros = [...(form ? [SCALAR_SWITCH] : []), ...(cxx ? ['__cplusplus'] : [])];
  const tests = macros.map((macro) => `defined(${macro})`);
  if (form === 'scalar') tests.push(`!(defined(${STRUCT_SWITCH}) || defined(${STRUCT_SWITCH}_${type}))`);
  return tests.length === 1 ? `#ifdef ${macros[0]!}` : `#if ${tests.join(' || ')}`;
}

const withoutSpaces = (text: string): string => text.replaceAll(' ', '');

/** Undefined for any directive but those that `switchLine` writes. */
export const parseSwitch = (directive: string, type: string): Switch | undefined =>
  SWITCHES.find((each) => withoutSpaces(switchLine(each, type)) === withoutSpaces(directive));

/** Format 1 knows only `#ifdef STRONGIFY_SCALAR`. Its readers would take any other block for one with a single form. */
export const formatOf = (scalar: Switch | undefined): number => (scalar?.cxx || scalar?.default === 'scalar' ? 2 : 1);

/** What a run asks of the form of one type. */
export interface Wish {
  readonly default: Form | undefined;
  /** Whether `STRONGIFY_SCALAR` is to work. */
  readonly switchable: boolean;
  /** Whether C++ includes the type. */
  readonly cxx: boolean;
}

export function newSwitch({ default: form, switchable, cxx }: Wish): Switch | undefined {
  return form || switchable || cxx ? { default: form ?? (switchable ? 'struct' : undefined), cxx } : undefined;
}

/**
 * A block that only C++ switches stays so, since the C sources are written for the struct. C++ that was written while a
 * block was a struct may rely on that, so only a flip from scalar gives it the scalar form.
 */
export function laterSwitch(own: Switch, wish: Wish): Switch {
  const form = own.default && (wish.default ?? own.default);
  return { default: form, cxx: own.cxx || (wish.cxx && own.default === 'scalar' && form === 'struct') };
}
