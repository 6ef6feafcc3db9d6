/** The macros and operators that a compiler computes, and so does not list among its predefined macros. */
import type { Compiler } from '../../project/model.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const EVERYWHERE = words(`__LINE__ __FILE__ __FILE_NAME__ __BASE_FILE__ __COUNTER__ __INCLUDE_LEVEL__ __DATE__ __TIME__
  __TIMESTAMP__ _Pragma __has_include __has_include_next __has_embed __has_attribute __has_c_attribute
  __has_cpp_attribute __has_builtin`);
const CLANG_ONLY = words(
  '__has_feature __has_extension __has_warning __has_declspec_attribute __is_identifier __building_module',
);

export const BUILT_INS = [...EVERYWHERE, ...CLANG_ONLY];

export const builtInsOf = ({ family }: Compiler): string[] => (family === 'clang' ? BUILT_INS : [...EVERYWHERE]);

const STANDARD_ATTRIBUTES = words('deprecated fallthrough maybe_unused nodiscard noreturn');
const ATTRIBUTES = words(`alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup cold
  const constructor deprecated destructor error fallthrough flatten format format_arg
  gnu_inline hot ifunc leaf malloc may_alias mode no_instrument_function no_sanitize
  no_sanitize_address no_sanitize_thread noinline nonnull noreturn nothrow packed pure
  returns_nonnull returns_twice section sentinel target tls_model transparent_union unused
  used vector_size visibility warn_unused_result warning weak weakref`);
const GCC_ATTRIBUTES = words(
  'access copy designated_init externally_visible noclone noipa nonstring optimize simd symver',
);
const CLANG_ATTRIBUTES = words(
  'availability diagnose_if enable_if ext_vector_type musttail nodebug noescape optnone overloadable',
);
const CLANG_BUILTINS =
  /^__builtin_(assume|debugtrap|unpredictable|readcyclecounter|bitreverse\d+|rotate\w+|(add|sub)c\w*|nontemporal_\w+)$/;
const GCC_BUILTINS = /^__builtin_(va_arg_pack\w*|shuffle|has_attribute|speculation_safe_value|\w+_overflow_p)$/;
const CLANG_FEATURES = words(
  'c_alignas c_alignof c_atomic c_generic_selections c_static_assert c_thread_local attribute_deprecated_with_message',
);

/** The number that replaces `__has_attribute(operand)` or one of its kin, in a file with this text. */
export const answer = (query: string, operand: string, compiler: Compiler, _text: string): string =>
  guess(query, operand, compiler) ? '1' : '0';

/**
 * What `__has_attribute` or one of its kin most likely answers. A wrong guess only changes which arm counts
 * as the primary one: the survey explores the other too where it matters.
 */
function guess(query: string, operand: string, { family }: Compiler): boolean {
  const clang = family === 'clang';
  const name = operand.replace(/^(gnu|__gnu__)::/, '').replace(/^__(.*)__$/, '$1');
  switch (query) {
    case '__has_attribute':
    case '__has_cpp_attribute':
      return ATTRIBUTES.has(name) || (clang ? CLANG_ATTRIBUTES : GCC_ATTRIBUTES).has(name);
    case '__has_c_attribute':
      return operand.includes('::') ? ATTRIBUTES.has(name) : STANDARD_ATTRIBUTES.has(name);
    case '__has_builtin':
      return /^__(builtin|sync|atomic)_/.test(operand) && !(clang ? GCC_BUILTINS : CLANG_BUILTINS).test(operand);
    case '__has_feature':
    case '__has_extension':
      return CLANG_FEATURES.has(name);
    case '__is_identifier':
      return !/^(_[A-Z]|__)/.test(operand);
    default:
      return query === '__has_warning';
  }
}
