/** The flags under which two compilations of a unit can be compared. */
import { SCALAR_SWITCH, STRUCT_SWITCH } from '../../project/files/markers.js';
import type { Options } from '../../project/model.js';

export interface CompileSettings {
  readonly scalar: boolean;
  /** The types that are to be structs even if they are scalars by default. */
  readonly structs?: readonly string[];
  /** Defines `__LINE__` as 1, since the block moves every line. That fails if names or labels are made of it. */
  readonly pinLines: boolean;
  /** Keeps to the project's flags even if they name no optimisation level. */
  readonly ownLevel?: boolean;
  /** After how many errors the compiler gives up; 0 for never. */
  readonly errors: number;
}

export const namesLevel = ({ flags }: Options): boolean => flags.some((flag) => flag.startsWith('-O'));

const PINNED = ['__FILE__', '__BASE_FILE__', '__DATE__', '__TIME__', '__TIMESTAMP__'].map(
  (name) => `-D${name}="${name}"`,
);

/** Warnings stay warnings, so that a unit with an old one still gives code. */
export function flagsFor(options: Options, { scalar, structs = [], pinLines, ownLevel }: CompileSettings): string[] {
  const { flags, compiler } = options;
  const own = flags.flatMap((flag) => {
    // A sanitizer writes source positions into the code.
    if (flag === '-Werror' || flag.startsWith('-fsanitize')) return [];
    return flag === '-pedantic-errors' ? '-pedantic' : flag.replace(/^-Werror[=-]/, '-W');
  });
  return [
    // A struct that reaches `printf` is no error, and makes no difference in scalar form.
    '-Wformat',
    ...(ownLevel || namesLevel(options) ? [] : ['-O2']),
    ...own,
    `-U${SCALAR_SWITCH}`,
    ...(scalar ? [`-D${SCALAR_SWITCH}`] : []),
    ...structs.map((type) => `-D${STRUCT_SWITCH}_${type}`),
    '-Wno-builtin-macro-redefined',
    ...PINNED,
    ...(pinLines ? ['-D__LINE__=1'] : []),
    ...(compiler.family === 'gcc' ? ['-fno-section-anchors'] : []),
    // Link-time optimisation would leave no code to compare.
    ...(compiler.family === 'other' ? [] : ['-fno-verbose-asm', '-fno-lto']),
  ];
}
