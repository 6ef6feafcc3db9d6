/** A project's build options: the flags that set each one, and the directives that test it. */
import type { Random } from './random.js';

const NAMES = ['SMP', 'SMALL_RAM', 'HAVE_FPU', 'TRACING', 'LOW_POWER', 'LEGACY_API', 'FAST_BOOT', 'HOSTED'];

export interface Option {
  /** The flags of the usual build, and those that take their place in the other. Features add to both. */
  readonly usual: string[];
  readonly other: string[];
  /** What `config.h` says of it. */
  readonly config: string;
  /** Directives that hold in one of the two builds, and directives that hold in the remaining one. */
  readonly tests: readonly [string[], string[]];
  /** Whether the first of `tests` hold in the usual build. */
  readonly isUsuallyOn: boolean;
}

/** Gives the first text to one build, and the second to the other. */
export type Either = (first: string, second?: string) => string;

const isDefined = (name: string): Option['tests'] => [
  [`#ifdef ${name}`, `#if defined(${name})`],
  [`#ifndef ${name}`, `#if !defined(${name})`],
];

const KINDS: ((name: string) => Option)[] = [
  (name) => ({ usual: [], other: [`-D${name}`], config: '', tests: isDefined(name), isUsuallyOn: false }),
  (name) => ({ usual: [`-D${name}`], other: [], config: '', tests: isDefined(name), isUsuallyOn: true }),
  (name) => ({
    usual: [],
    other: [`-D${name}=2`],
    config: `#ifndef ${name}\n#define ${name} 0\n#endif`,
    tests: [
      [`#if ${name}`, `#if ${name} > 1`],
      [`#if !${name}`, `#if ${name} == 0`],
    ],
    isUsuallyOn: false,
  }),
  (name) => ({
    usual: [],
    other: [`-DNO_${name}`],
    config: `#if !defined(NO_${name}) && !defined(MINIMAL)\n#define ${name} 1\n#endif`,
    tests: isDefined(name),
    isUsuallyOn: true,
  }),
];

export function optionsFor(random: Random): Option[] {
  const names = random.shuffled(NAMES).slice(0, random.chance(0.08) ? 3 : 2);
  return names.map((name) => random.pick(KINDS[0], ...KINDS)(name));
}

/** An `Either` whose first text goes to the usual build, or to the other one. */
export function eitherOf(option: Option, isFirstUsual: boolean, random: Random): Either {
  const [holds, fails] = isFirstUsual === option.isUsuallyOn ? option.tests : option.tests.toReversed();
  return (first, second) => {
    if (second === undefined) return `\n${random.pick(...holds)}\n${first}\n#endif\n`;
    const [tests, above, below] = random.chance(0.7) ? [holds, first, second] : [fails, second, first];
    return `\n${random.pick(...tests)}\n${above}\n#else\n${below}\n#endif\n`;
  };
}

/** The flags of every combination. The first is the usual build. */
export function combinationsOf(options: readonly Option[]): string[][] {
  return options.reduce<string[][]>(
    (sofar, { usual, other }) => [usual, other].flatMap((flags) => sofar.map((earlier) => [...earlier, ...flags])),
    [[]],
  );
}
