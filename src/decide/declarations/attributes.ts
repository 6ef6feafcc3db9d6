/**
 * What attributes and `asm` labels ask of a declaration. One that is not known to suit a struct keeps it at the base.
 * The lists follow the manuals of GCC and Clang.
 */
import { structureOf } from '../../c/types/derive.js';
import type { Declarator, Site } from '../../c/syntax/syntax.js';
import { type Attribute, bare, type CType, type Structure } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import type { Demote } from './restrictions.js';
import { elementOf, isFresh, specifiedType, strongPartsOf } from '../strong.js';

const names = (list: string): ((name: string) => boolean) => {
  const pattern = new RegExp(`^(?:${list.trim().split(/\s+/).join('|')})$`);
  return (name) => pattern.test(name);
};

/** They bear on how a function's body is compiled, which the generated functions would not follow. */
const governsBody =
  names(`target target_clones target_version cpu_specific optimize no_sanitize\\w* no_address_safety_analysis
  disable_sanitizer_instrumentation no_instrument_function no_profile_instrument_function no_stack_protector
  no_split_stack no_stack_limit noplt naked interrupt\\w* isr signal no_caller_saved_registers general_regs_only strictfp`);

const suitsStruct = names(`(maybe_)?unused used retain deprecated unavailable availability warning error nodiscard
  warn_unused(_result)? annotate btf_decl_tag nodebug artificial visibility externally_visible internal_linkage
  dll(im|ex)port selectany shared weak(_import)? (no)?common section allocate code_seg noinit persistent tls_model thread
  (loader_)?uninitialized no_reorder no_icf align(ed)? packed warn_if_not_aligned may_alias (gcc|ms)_struct
  designated_init (no_)?randomize_layout preserve_access_index transparent_union strict_flex_array cleanup
  always_inline noinline gnu_inline flatten noclone noipa hot cold leaf nothrow noreturn _Noreturn analyzer_noreturn
  returns_twice pure const reproducible unsequenced noalias sentinel optnone minsize nomerge noduplicate convergent
  not_tail_called disable_tail_calls no_builtin stack_protect no_thread_safety_analysis patchable_function_entry
  nocf_check cf_check zero_call_used_regs force_align_arg_pointer function_return indirect_branch xray_\\w+ tainted_args
  (std|fast|this|vector|reg|long_?|short_?)call cdecl (ms|sysv)_abi regparm sseregparm pcs preserve_(most|all|none)
  (no)?mips16 (no)?micromips far near progmem at location zero_init swift_\\w+ target\\w* optimize no_sanitize\\w*
  no_address_safety_analysis disable_sanitizer_instrumentation no_(profile_)?instrument_function no_stack_\\w+
  no_split_stack noplt (pt_)?guarded_(by|var) acquired_(before|after) \\w*capabilit\\w+ \\w*lock\\w*`);

/** On a function, its numbers name parameters. On anything else it is about the declared thing, a pointer. */
const namesScalars =
  names(`nonnull alloc_size alloc_align access fd_arg\\w* callback ownership_\\w+ noescape align_value
  pass_(dynamic_)?object_size lifetimebound returns_nonnull malloc restrict assume_aligned`);
const namesResult = names('format_arg returns_nonnull malloc restrict alloc_size alloc_align assume_aligned');
const namesText = names('format format_arg null_terminated_string_arg');
/** These make a struct wrong or fail to compile, so they hold for code that an earlier run migrated too. */
const needsScalar = names('register _Nullable __ptr32 nonstring scalar_storage_order');
/** Their operands are, or hold, the names of other declarations that are used without C's conversions. */
const namesOthers = (name: string): boolean => name === 'malloc' || !(suitsStruct(name) || namesText(name));

/** Demotes every strong part of a type: what it is, points to, holds, takes and returns. */
export function demoteParts(type: CType, demote: (part: CType) => void): void {
  const shape = bare(type);
  demote(type);
  if (shape.kind === 'function') for (const part of [shape.returns, ...shape.parameters]) demoteParts(part, demote);
  else if (shape.kind === 'pointer' || shape.kind === 'array')
    demoteParts(shape.kind === 'pointer' ? shape.to : shape.of, demote);
}

/** Code that an earlier run migrated has been compiled as it is, so mere doubt leaves it alone. */
export const ifFresh =
  (demote: (type: CType) => void) =>
  (type: CType): void => {
    if (isFresh(type)) demote(type);
  };

function restrict({ name, operands }: Attribute, { type, specified }: Declarator, demote: (type: CType) => void): void {
  if (needsScalar(name)) return demote(name === 'register' ? type : specified);
  if (!namesScalars(name) && !namesText(name)) {
    // A label only renames a variable, but a function that has one is called from where no prototype is seen.
    if (name !== 'asm' || type.kind === 'function') demoteParts(type, ifFresh(demote));
    return;
  }
  const called = bare(type.kind === 'pointer' ? type.to : type);
  if (called.kind !== 'function' || (type.kind === 'pointer' && name === 'nonnull' && operands.length === 0))
    return demote(type);
  const { returns, parameters } = called;
  if (namesResult(name)) demote(namesText(name) ? specifiedType(returns) : returns);
  const numbers = operands.map((operand) => parseInt(operand)).filter((number) => number > 0);
  for (const number of name === 'format' ? numbers.slice(0, 1) : name === 'malloc' ? [] : numbers) {
    const parameter = parameters[number - 1];
    if (parameter) demote(namesText(name) ? specifiedType(parameter) : parameter);
  }
  if (name === 'nonnull' && numbers.length === 0)
    for (const parameter of parameters) if (bare(parameter).kind === 'pointer') ifFresh(demote)(parameter);
}

function restrictMembers(structure: Structure | undefined, { name }: Attribute, demote: (type: CType) => void): void {
  for (const { type } of structure?.members ?? []) (needsScalar(name) ? demote : ifFresh(demote))(elementOf(type));
}

export function restrictByAttributes({ sites, linked }: Survey, demoteFor: (site: Site) => Demote): void {
  for (const site of sites) {
    const demote = (type: CType): void => demoteFor(site)(type, 'attribute');
    const declarations = site.items.filter((item) => item.kind === 'declaration');
    const declarators = declarations.flatMap((item) => item.declarators).filter(({ typedef }) => !typedef?.tracked);
    const mentioned = new Set<string>();
    for (const structure of new Set(declarations.map((item) => item.structure))) {
      for (const attribute of structure?.attributes ?? [])
        if (!suitsStruct(attribute.name)) restrictMembers(structure, attribute, demote);
    }
    for (const declarator of declarators) {
      for (const attribute of declarator.attributes) {
        if (suitsStruct(attribute.name)) continue;
        restrict(attribute, declarator, demote);
        if (declarator.typedef) restrictMembers(structureOf(declarator.type), attribute, demote);
        if (namesOthers(attribute.name)) for (const word of attribute.operands) mentioned.add(word.replaceAll('"', ''));
      }
    }
    for (const { name, type } of mentioned.size > 0 ? [...declarators, ...linked] : [])
      if (mentioned.has(name!) && strongPartsOf(type).length > 0) demoteParts(type, ifFresh(demote));
  }
}

/** The definitions of the functions that some declaration gives such an attribute. */
export function callFreeByAttribute({ sites, linked }: Survey): Site[] {
  const governed = new Set(
    linked.flatMap(({ name, attributes }) => (attributes.some((each) => governsBody(each.name)) ? name : [])),
  );
  return governed.size === 0 ? [] : sites.filter(({ defines }) => defines !== undefined && governed.has(defines));
}
