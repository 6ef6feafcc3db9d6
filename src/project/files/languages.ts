/** Tells C from other languages, templates and the system's headers, mostly by the name of the file. */
import { guardOf, unconditionalText } from './directive-lines.js';
import { generatedRegions } from './markers.js';

const OTHER =
  /\.(cc|cpp|cxx|c\+\+|C|CPP|cppm|ixx|hh|hpp|hxx|h\+\+|ipp|tpp|inl|inc|ino|cu|cuh|m|mm|[sS]|asm|y|l|ll|yy|re|rl|i|pyx|pxd)$/;
/** A plain template is C but for its placeholders, as `config.h.in` is. The others have a language of their own. */
const PLAIN_TEMPLATE = /(\.[ch](?:pp)?)(?:(?:[._-](?:in|cmake|cmakein|meson|generic))+|in)$/;
const TEMPLATE =
  /(\.[ch](?:pp)?)(?:(?:[._-](?:in|cmake|cmakein|meson|generic|tmpl|tpl|template|j2|jinja2?|m4|erb|mako))+|in)$/;
const OBJECTIVE_C = /^[ \t]*(@(interface|protocol|class)\b|#[ \t]*import\b)/m;
const CPLUSPLUS = /^[ \t]*(template[ \t]*<|namespace[ \t]+\w+\s*\{|class[ \t]+\w+[^;\n]*\s*\{|using[ \t]+namespace\b)/m;
/** Weaker signs: `<vector>`, `std::`, `public:`, a method that is `const`, a named cast, and a parameter by reference. */
const MORE_CPLUSPLUS = new RegExp(
  [
    String.raw`^[ \t]*#[ \t]*include[ \t]*<[a-z_]+>|\bstd::|^[ \t]*(public|private|protected):|\) const ?[{;]`,
    String.raw`\b(enum class \w|(static|reinterpret)_cast<)|^(?!return|else)\w+( \*?\w+)+\([\w ,*]*\w ?& ?\w+[,)]`,
  ].join('|'),
  'm',
);

/** `MAIN.C` comes from DOS and is C, whereas `main.C` is C++. */
export const isSource = (path: string): boolean => /\.c$|(^|[\\/])[A-Z\d_-]+\.C$/.test(path);

export const isHeader = (path: string): boolean => /\.h$/i.test(path);

export const isSourceOrHeader = (path: string): boolean => isSource(path) || isHeader(path);

/** Arduino's sketches, CUDA and Objective-C++ are compiled with `__cplusplus` too. */
export const isCxxSource = (path: string): boolean =>
  !isSource(path) && /\.(cc|cpp|cxx|c\+\+|C|CPP|cppm|ixx|ino|cu|mm)$/.test(path);

export const isCxxHeader = (path: string): boolean => /\.(hh|hpp|hxx|h\+\+|ipp|tpp|cuh)$/.test(path);

export const isOtherLanguage = (path: string): boolean => !isSource(path) && (OTHER.test(path) || TEMPLATE.test(path));

export const isPlainTemplate = (path: string): boolean => PLAIN_TEMPLATE.test(path);

/** The path of a template without its ending: `config.h` for `config.h.cmake.in`. Undefined for any other file. */
export const madeFrom = (path: string): string | undefined =>
  TEMPLATE.test(path) ? path.replace(TEMPLATE, '$1') : undefined;

/** A header's file name as a guard would spell it. */
export const asGuard = (name: string): string =>
  name
    .replace(/^.*[\\/]/, '')
    .replace(/\W/g, '_')
    .toUpperCase();

/** What a template may make, as `asGuard` gives it. `sqlite.h.in` tells by its guard that it makes `sqlite3.h`. */
export function namesMadeBy(template: string, text: string): string[] {
  const guard = guardOf(text)?.replace(/^_+|_+$/g, '');
  return [...(guard === undefined ? [] : [guard]), asGuard(madeFrom(template)!)];
}

/** Whether a `.h` file that no C file includes looks like C++. A C header may hold some under `#ifdef __cplusplus`. */
export function looksLikeCxx(text: string): boolean {
  if (CPLUSPLUS.test(text) && !text.includes('__cplusplus')) return true;
  const hasSigns = (some: string): boolean => CPLUSPLUS.test(some) || MORE_CPLUSPLUS.test(some);
  return hasSigns(text) && generatedRegions(text).length === 0 && hasSigns(unconditionalText(text));
}

export const isForeignHeader = (text: string): boolean => OBJECTIVE_C.test(text) || looksLikeCxx(text);

const LIBRARY_HEADERS = new Set(
  `aio alloca ar assert byteswap complex cpio ctype dirent dlfcn elf endian err errno error execinfo fcntl features fenv
  float fnmatch ftw getopt glob grp iconv ifaddrs inttypes iso646 langinfo libgen libintl limits link locale malloc math
  memory mqueue netdb paths poll pthread pty pwd regex sched search semaphore setjmp signal spawn stdalign stdarg stdatomic
  stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string strings syscall sysexits syslog tar termios tgmath
  threads time uchar ucontext unistd utime utmp values wait wchar wctype wordexp`.split(/\s+/),
);

/** Whether `#include <name>` asks for a header of the C library or the operating system. */
export const isLibraryHeader = (name: string): boolean =>
  /^(sys|arpa|net|netinet|linux|asm|bits)\//.test(name) ||
  (name.endsWith('.h') && LIBRARY_HEADERS.has(name.slice(0, -2)));
