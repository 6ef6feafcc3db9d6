/** What the functions of the C library can do to a program's objects. None of them calls back into the program. */
import type { Sources } from '../../c/lex/provenance.js';

export type Reach =
  /** The result depends on the arguments alone. */
  | 'computes'
  /** A function that never returns counts too, since nothing sees its changes. */
  | 'reads'
  /** It changes only what the library keeps to itself, as `rand` does its seed. */
  | 'own-state'
  /** As `own-state`, and it may store through the pointers that it is passed. */
  | 'arguments'
  /** It may change whatever any pointer leads to. */
  | 'memory';

const named = (...names: string[]): RegExp => new RegExp(`^(?:__builtin_)?(?:__)?(?:${names.join('|')})(?:_chk)?$`);

const FUNCTIONS: readonly (readonly [reach: Reach, names: RegExp, also?: 'uses files'])[] = [
  [
    'computes',
    named(
      '(?:fabs|sqrt|cbrt|pow|exp2?|log(?:2|10)?|a?(?:sin|cos|tan)h?|atan2|ceil|floor|trunc|l{0,2}round)[fl]?',
      '(?:fmod|fmin|fmax|hypot|copysign|ldexp|nan|inf|huge_val)[fl]?|l{0,2}abs|bswap_?\\d+|[hn]to[hn][sl]|difftime',
      '(?:clz|ctz|popcount|parity|ffs)l{0,2}',
      'expect|constant_p|offsetof|types_compatible_p|choose_expr|unreachable|object_size',
    ),
  ],
  [
    'reads',
    named(
      'str(?:n?len|n?(?:case)?cmp|r?chr|str|c?spn|pbrk)|mem(?:cmp|chr)|ato(?:f|i|ll?)|ctype_\\w+|errno_location',
      'abort|trap|_?exit|assert_(?:fail|rtn|func)|getenv|getp?pid|gete?[ug]id|f(?:eof|error|ileno)',
      'is(?:al(?:pha|num)|x?digit|space|upper|lower|print|punct|nan|inf|finite)|to(?:upp|low)er',
    ),
  ],
  ['own-state', named('s?rand(?:om)?|[dlms]rand48|arc4random(?:_uniform)?|clock|[mc]alloc|strn?dup|strerror')],
  [
    'own-state',
    named('f?put[sc]|putchar|f?getc|getchar|f?(?:write|open|close)|f(?:flush|tell|seek)|perror'),
    'uses files',
  ],
  // A `va_list` may hold any pointer.
  ['memory', named('v(?:f|sn?)?(?:printf|scanf)')],
  ['arguments', named('f?(?:printf|scanf)|f?gets|f?read'), 'uses files'],
  [
    'arguments',
    named(
      'sn?(?:printf|scanf)|realloc|free|mem(?:cpy|move|set)|strn?(?:cpy|cat)|strto(?:d|f|u?ll?)|rand_r',
      'time|clock_gettime|gettimeofday|va_(?:start|arg|end|copy)|\\w+_overflow',
    ),
  ],
];

/** After one of these, writing to a stream or a file may change the program's memory. */
const LEND_MEMORY = ['setbuf', 'setvbuf', 'setbuffer', 'fmemopen', 'open_memstream', 'fopencookie', 'mmap'];

/** Without a `%n`, these store through no argument. */
const PRINTS = named('v?f?printf');
const COUNT_CONVERSION = /%[\d$hljztq]*(?:"\s*")?[hljztq]*n/;

const mayCountOutput = ({ files }: Sources): boolean =>
  files.some(({ file }) => file.owned && COUNT_CONVERSION.test(file.text));

export function reachOf(name: string, sources: Sources): Reach | undefined {
  const [reach, , usesFiles] = FUNCTIONS.find(([, names]) => names.test(name)) ?? [];
  const prints = PRINTS.test(name);
  if ((usesFiles ?? prints) && LEND_MEMORY.some((lender) => sources.occurrencesOf(lender).length > 0)) return 'memory';
  return prints && !mayCountOutput(sources) ? 'own-state' : reach;
}
