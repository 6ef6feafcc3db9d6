/** The macros and operators that a compiler computes, and so does not list among its predefined macros. */
import { OPTIONAL_OPERATORS } from '../../project/compiler/measure.js';
import type { Compiler } from '../../project/model.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const EVERYWHERE = words(`__LINE__ __FILE__ __FILE_NAME__ __BASE_FILE__ __COUNTER__ __INCLUDE_LEVEL__ __DATE__ __TIME__
  __TIMESTAMP__ _Pragma __has_include __has_include_next`);
const USUAL = words('__has_embed __has_attribute __has_c_attribute __has_cpp_attribute __has_builtin');

export const BUILT_INS = [...EVERYWHERE, ...OPTIONAL_OPERATORS];

export const builtInsOf = ({ family, queries }: Compiler): string[] =>
  BUILT_INS.filter(
    (name) => EVERYWHERE.has(name) || (queries?.operators.has(name) ?? (family === 'clang' || USUAL.has(name))),
  );

/** The number that replaces `__has_attribute(operand)` or one of its kin, in a file with this text. */
export const answer = (query: string, operand: string, compiler: Compiler, text: string): string =>
  compiler.queries?.answer(`${query}(${operand})`, text) ?? (guess(query, operand) ? '1' : '0');

const STANDARD_ATTRIBUTES = words('deprecated fallthrough maybe_unused nodiscard noreturn');
const ATTRIBUTES = words(`alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup cold
  const constructor deprecated destructor error fallthrough flatten format format_arg
  gnu_inline hot ifunc leaf malloc may_alias mode no_instrument_function no_sanitize
  no_sanitize_address no_sanitize_thread noinline nonnull noreturn nothrow packed pure
  returns_nonnull returns_twice section sentinel target tls_model transparent_union unused
  used vector_size visibility warn_unused_result warning weak weakref`);

/** What a compiler most likely says, where there is none to ask. The other arm is explored too, where it matters. */
function guess(query: string, operand: string): boolean {
  const name = operand.replace(/^(gnu|__gnu__)::/, '').replace(/^__(.*)__$/, '$1');
  switch (query) {
    case '__has_attribute':
    case '__has_cpp_attribute':
      return ATTRIBUTES.has(name);
    case '__has_c_attribute':
      return operand.includes('::') ? ATTRIBUTES.has(name) : STANDARD_ATTRIBUTES.has(name);
    case '__has_builtin':
      return /^__(builtin|sync|atomic)_/.test(operand);
    default:
      return query === '__is_identifier' && !/^(_[A-Z]|__)/.test(operand);
  }
}
