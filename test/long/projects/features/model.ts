/**
 * A feature is a few lines of C that use the type in one way, and print what they compute. Features share the type,
 * the options and the files, but no names, so any of them can be left out.
 *
 * In a feature's text:
 *
 *     T, U       the type, and the project's second type (or the same one again)
 *     BASE       the base of `T` in the usual build, spelled out
 *     @          the feature's own prefix: `@_limit` becomes `uart_limit`, and `@_LIMIT` becomes `UART_LIMIT`
 *     put(n)     prints any number
 *     emit(t)    prints a `T`, and takes one
 *     get(n)     gives the `int` n as a `T`
 *
 * The code must be well defined for every base, from `signed char` to `double`. So keep numbers small, and never
 * convert a floating value that is negative or above 127 to an integer.
 */
import type { Either } from '../options.js';
import type { Random } from '../random.js';

export interface Parts {
  /** For the header that every unit includes. */
  readonly header?: string;
  /** For the unit that implements that header. */
  readonly library?: string;
  /** For file scope in a unit that uses the library. */
  readonly client?: string;
  /** The body of a function in that unit. It is called twice, which shows what is static. */
  readonly run: string;
  /** Further headers, by their path from the folder of headers. */
  readonly files?: Readonly<Record<string, string>>;
}

export interface Context extends Random {
  /** Whether `T` is an integer in every build. */
  readonly isInteger: boolean;
  /** Puts text under one of the options. Within a feature, the first text always goes to the same builds. */
  readonly either: Either;
  /** The same for another option. */
  readonly eitherToo: Either;
  /** Gives flags to the builds that take the first text of `either`, and to those that take the second. */
  flags(first: string[], second?: string[]): void;
  /** A number from 2 to 30. */
  n(): number;
  /** An expression over these operands, each of which must be a `T` of at most 100. It may be negative, or wrap. */
  expression(...operands: string[]): string;
}

/** It gives `false` if it does not suit the type. */
export type Feature = (c: Context) => Parts | false;

export type Features = Readonly<Record<string, Feature>>;
