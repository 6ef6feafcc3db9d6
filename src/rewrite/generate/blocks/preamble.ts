/** The macros that hide differences between compilers. One may be defined again with the same body, so none needs a guard. */
export const INLINE = 'STRONGIFY_INLINE';
export const MAY_ALIAS = 'STRONGIFY_MAY_ALIAS';

export type Preamble = typeof INLINE | typeof MAY_ALIAS;

/**
 * C89 has no `inline`, plain `inline` does not link without optimisation, and Clang warns of an unused
 * `static inline` in a source file.
 */
export function inlinePreamble(gnuOnly: readonly string[] = []): string[] {
  return [
    '#ifdef __GNUC__',
    `#define ${INLINE} static __inline__ __attribute__((__unused__))`,
    ...gnuOnly,
    '#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L',
    `#define ${INLINE} static inline`,
    '#else',
    `#define ${INLINE} static`,
    '#endif',
  ];
}

export const MAY_ALIAS_PREAMBLE = [
  '#ifdef __GNUC__',
  `#define ${MAY_ALIAS} __attribute__((__may_alias__))`,
  '#else',
  `#define ${MAY_ALIAS}`,
  '#endif',
];
