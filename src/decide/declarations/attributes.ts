/**
 * What attributes and `asm` labels need of a declaration. Unless an attribute is known to suit a struct, the
 * declaration keeps its base type. The lists follow the manuals of GCC and Clang.
 */
import { cached } from '../../base/collections.js';
import { visibleToken } from '../../c/lex/provenance.js';
import { EXPLORED, NAMED } from '../../c/syntax/reading.js';
import type { Declarator, Site } from '../../c/syntax/syntax.js';
import { structureOf } from '../../c/types/derive.js';
import { type Attribute, bare, type CType, type Structure } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { innerTypesOf, specifiedType, type StrongTypes } from '../strong.js';
import { declarationsOf, inEachSite, type Need } from './restrictions.js';
import { type Attached, attachedIn, type WrittenAttribute, writtenAttributes } from './written-attributes.js';

const names = (list: string): ((name: string) => boolean) => {
  const pattern = new RegExp(`^(?:${list.trim().split(/\s+/).join('|')})$`);
  return (name) => pattern.test(name);
};

/** Attributes that change how a body is compiled. A generated function that it called would not have them. */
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

const marksStatement = names('fallthrough assume musttail (un)?likely suppress');

/** Attributes that need a number or a pointer: the parameter that `nonnull(1)` counts, or else the declared thing. */
const namesScalars =
  names(`nonnull alloc_size alloc_align access fd_arg\\w* callback ownership_\\w+ noescape align_value
  pass_(dynamic_)?object_size lifetimebound returns_nonnull malloc restrict assume_aligned`);
const namesResult = names('format_arg returns_nonnull malloc restrict alloc_size alloc_align assume_aligned');
const namesText = names('format format_arg null_terminated_string_arg');
/** Attributes that need nothing of the array or pointer that they stand on, and only of the counter that they name. */
const namesCounter = names('_*counted_by\\w* element_count');
/** Attributes that are known to break on a struct, so they hold even for a type that an earlier run migrated. */
const needsScalar = names('register _Nullable __ptr32 nonstring scalar_storage_order');
/** Attributes whose operands may name other declarations, as `malloc(release)` does. No conversion can be put there. */
const namesOthers = (name: string): boolean =>
  name === 'malloc' || name === 'cleanup' || !(suitsStruct(name) || namesText(name));

/**
 * The parts of a type, at any depth, that become structs in this run. Code that an earlier run migrated has been
 * compiled as it is, so an attribute or pragma that is merely unknown changes nothing there.
 */
export function freshParts(type: CType, types: StrongTypes): CType[] {
  return [...(types.isFresh(type) ? [type] : []), ...innerTypesOf(type).flatMap((part) => freshParts(part, types))];
}

/** The parts of a declarator's type that an attribute on it needs raw. */
function partsNeeded({ name, operands }: Attribute, { type, specified }: Declarator, types: StrongTypes): CType[] {
  if (namesCounter(name)) return [];
  if (needsScalar(name)) return [name === 'register' ? type : specified];
  // An `asm` label only renames a variable, but a function that has one may be called from assembly.
  if (name === 'asm' && type.kind !== 'function') return [];
  if (!namesScalars(name) && !namesText(name)) return freshParts(type, types);
  const called = bare(type.kind === 'pointer' ? type.to : type);
  if (called.kind !== 'function' || (type.kind === 'pointer' && name === 'nonnull' && operands.length === 0))
    return [type];
  const { returns, parameters } = called;
  const numbers = operands.map((operand) => parseInt(operand)).filter((number) => number > 0);
  if (name === 'nonnull' && numbers.length === 0)
    return parameters.filter((parameter) => bare(parameter).kind === 'pointer' && types.isFresh(parameter));
  const counted = name === 'format' ? numbers.slice(0, 1) : name === 'malloc' ? [] : numbers;
  const parts = [...(namesResult(name) ? [returns] : []), ...counted.flatMap((number) => parameters[number - 1] ?? [])];
  return namesText(name) ? parts.map(specifiedType) : parts;
}

function membersNeeded({ name }: Attribute, structure: Structure | undefined, types: StrongTypes): CType[] {
  const elements = (structure?.members ?? []).map(({ type }) => types.elementOf(type));
  return elements.filter((element) => needsScalar(name) || (types.isFresh(element) && !namesCounter(name)));
}

const found = new WeakMap<Survey, WrittenAttribute[]>();

/** Whether a `cleanup` suits a struct depends on the function's type, which only the parser looks up. */
const mattersUnparsed = (name: string): boolean => name === 'cleanup' || !(suitsStruct(name) || marksStatement(name));

/** The attributes in any arm or macro that bear on the migration. */
export const attributesIn = (survey: Survey): WrittenAttribute[] =>
  cached(found, survey, () => writtenAttributes(survey.sources, (name) => governsBody(name) || mattersUnparsed(name)));

/** `int items[] __attribute__((counted_by(used)))` is no item itself, but the `used` beside it must stay an integer. */
function namedSiblings(written: readonly Attached[], site: Site): Declarator[] {
  const operands = new Set(written.flatMap(({ attribute }) => (namesOthers(attribute.name) ? attribute.operands : [])));
  return declarationsOf(site)
    .flatMap(({ context, declarators }) => (context === 'member' || context === 'parameter' ? declarators : []))
    .filter(({ name }) => operands.has(name!));
}

function needsInSites(survey: Survey, types: StrongTypes): Iterable<Need> {
  const { sites, linked, sources } = survey;
  return inEachSite(sites, 'attribute', function* (site) {
    const declarations = declarationsOf(site);
    const declarators = declarations.flatMap((item) => item.declarators).filter(({ typedef }) => !typedef?.tracked);
    const written = attachedIn(site, attributesIn(survey), sources).filter((each) =>
      mattersUnparsed(each.attribute.name),
    );
    const attributesOf = (owner: Declarator | Structure): Attribute[] => [
      ...(owner.attributes ?? []).filter(({ name }) => !suitsStruct(name)),
      ...written.flatMap(({ attribute, owners }) => (owners.has(owner) ? attribute : [])),
    ];
    const mentioned = new Set<string>();
    for (const structure of new Set(declarations.flatMap((item) => item.structure ?? [])))
      for (const attribute of attributesOf(structure)) yield* membersNeeded(attribute, structure, types);
    for (const declarator of declarators) {
      for (const attribute of attributesOf(declarator)) {
        yield* partsNeeded(attribute, declarator, types);
        if (namesOthers(attribute.name)) for (const word of attribute.operands) mentioned.add(word.replaceAll('"', ''));
      }
    }
    for (const { name, type } of mentioned.size > 0 ? [...declarators, ...linked] : [])
      if (mentioned.has(name!)) yield* freshParts(type, types);
    for (const { type } of written.length > 0 ? namedSiblings(written, site) : []) yield* freshParts(type, types);
  });
}

/** `typedef struct header wire __attribute__((scalar_storage_order("big-endian")));` is no item, nor need it be in a site. */
function* needsOfTypedefs({ typedefs }: Survey, types: StrongTypes): Generator<Need> {
  for (const { typedef, reading } of typedefs.filter(({ typedef }) => typedef.owned && !typedef.tracked))
    for (const attribute of typedef.attributes.filter(({ name }) => !suitsStruct(name)))
      for (const type of membersNeeded(attribute, structureOf(typedef.type), types))
        yield { type, reason: 'attribute', reading, token: typedef.nameToken };
}

/**
 * In a file of the named builds, an attribute counts in any configuration that reads without error, as it does in a
 * variant. That of another port's `naked` function does not, or one port would weaken the prototypes of all.
 */
export function* attributeNeeds(survey: Survey, types: StrongTypes): Generator<Need> {
  const { sites, typedefs, sources } = survey;
  const named = new Set([
    ...sites.flatMap((site) =>
      site.reading.rank === NAMED ? sources.file(visibleToken(site.excerpt, site.first)) : [],
    ),
    ...typedefs.flatMap(({ typedef, reading }) => (reading.rank === NAMED ? sources.file(typedef.nameToken) : [])),
  ]);
  const counts = ({ reading, token }: Need): boolean => reading.rank === EXPLORED && named.has(sources.file(token));
  for (const needs of [needsInSites(survey, types), needsOfTypedefs(survey, types)])
    for (const need of needs) yield counts(need) ? { ...need, reading: { ...need.reading, variant: true } } : need;
}

/** The functions that must not call the generated ones, since an attribute governs how their body is compiled. */
export function callFreeByAttribute(survey: Survey): Site[] {
  const { sites, linked, sources } = survey;
  const governed = linked.filter(({ attributes }) => attributes.some(({ name }) => governsBody(name)));
  const functions = new Set(governed.map(({ name }) => name));
  const written = attributesIn(survey).filter(({ name }) => governsBody(name));
  for (const site of written.length > 0 ? sites : [])
    for (const { owners } of attachedIn(site, written, sources))
      for (const name of [site.defines, ...[...owners].map((owner) => 'name' in owner && owner.name)])
        if (name) functions.add(name);
  return sites.filter(({ defines }) => functions.has(defines!));
}
