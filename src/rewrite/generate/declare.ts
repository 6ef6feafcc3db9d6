/** The edits that give each type the block that the rewritten code needs. */
import { attributeNamed, inheritedAttributes } from '../../c/parse/attributes.js';
import { extname } from 'node:path';
import type { Operation } from '../../../codemods/support/spelling.js';
import { qualifiersOf, type Typedef } from '../../c/types/types.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Project, SourceFile, TextEdit } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { type Base, baseOf, hasConstMember, rawCasts, type RawName, rawUses } from './base.js';
import { type Block, type Key, partsOf } from './block.js';
import type { TypedefText } from './declaration.js';
import type { ExistingBlock } from './existing.js';
import { extend } from './extend.js';
import { groupBy } from '../../base/collections.js';
import type { Weak } from './inventory.js';
import { allows, isCharacter, type BaseKind, OPERATIONS } from './kinds.js';
import { dominates, extendInvocation, headerText, invocationLines } from './macro.js';
import type { Needs } from './model.js';
import type { Locals } from './names.js';
import { differenceOf, type Blueprint, type Plans } from './blueprint.js';
import { roleHas, standingFor } from './roles.js';
import { rebase } from './rebase.js';
import { includeOf } from '../../project/includes/include-line.js';
import { beginMarker, END_MARKER } from '../../project/files/regions.js';
import { unpacked } from './packing.js';
import { declarationOf, type Lines, renaming, replacement, staysInPlace } from './replace.js';
import { tagClash } from './tag.js';
import type { Edit } from '../../base/edit/apply.js';
import { layoutAt, scan } from './text.js';

export interface BlockEdits {
  /** With those of `Needs.edits` that were not folded in. None overlap. */
  readonly edits: TextEdit[];
  readonly newFiles: Map<string, string>;
  readonly diagnostics: Diagnostic[];
}

export class Declarer {
  private readonly result: BlockEdits = { edits: [], newFiles: new Map(), diagnostics: [] };
  /** The identifiers that the codemods wrote, and those that other blocks name. */
  private readonly used: Set<string>;
  /** Where the shared header has been included. */
  private readonly includes: { file: SourceFile; at: number }[] = [];

  constructor(
    private readonly project: Project,
    private readonly survey: Survey,
    private readonly plans: Plans,
    private readonly locals: Locals,
    private readonly needs: Needs,
  ) {
    this.used = new Set(needs.names);
  }

  run(): BlockEdits {
    const plans = [...this.plans.byName.values()];
    // Bases come first, since they may need another type's raw name.
    const weak = plans.flatMap((plan) => plan.weak.map((one) => ({ plan, weak: one, base: this.baseOf(one) })));
    for (const plan of plans) this.rebase(plan);

    weak.sort((a, b) => a.weak.declaration.start - b.weak.declaration.start);
    for (const group of groupBy(weak, (one) => one.weak.declaration.shape.tokens[0]!.origin).values()) {
      const { declaration } = group[0]!.weak;
      const renamed = group.map(({ plan }) => renaming(this.survey.sources, declaration, plan.name, plan.names.raw));
      const kept = [...renamed, ...distinct(group.flatMap(({ base }) => base.patches))];
      const blocks = new Map(group.map((one) => [one.plan.name, this.linesOf(one.plan, one.weak, one.base)]));
      const replaced = replacement(declaration, blocks, kept, this.editsIn(declaration));
      const patch = declaration.shape.body ? replaced : unpacked(this.project, declaration.file, replaced);
      // Of two typedefs on one line, the first has broken the line already.
      const follows = this.result.edits.some(({ file, end }) => file === declaration.file && end === declaration.start);
      this.edit(declaration.file, [
        follows ? { ...patch, start: declaration.start, text: patch.text.trimStart() } : patch,
      ]);
    }
    for (const plan of plans) {
      for (const block of plan.blocks) this.extend(plan, block);
      for (const invocation of plan.invocations) {
        const operations = new Set(this.needed(plan, plan.kinds.has('floating') ? 'floating' : 'integer'));
        const wanted = { names: plan.names, operations, mayAlias: this.needs.mayAlias.has(plan.name) };
        this.edit(invocation.file, extendInvocation(invocation, wanted));
      }
    }
    const { header } = this.plans;
    const [user] = this.includes;
    if (header && user && !this.project.read(header.path))
      this.result.newFiles.set(header.path, headerText(header, this.locals, layoutAt(user.file.text, user.at).newline));
    const folded = new Set(weak.flatMap((one) => this.editsIn(one.weak.declaration)));
    return {
      ...this.result,
      edits: (this.needs.edits ?? []).filter((edit) => !folded.has(edit)).concat(this.result.edits),
    };
  }

  private editsIn({ file, start, end }: TypedefText): TextEdit[] {
    return (this.needs.edits ?? []).filter((edit) => edit.file === file && edit.end > start && edit.start < end);
  }

  private edit(file: SourceFile, patches: readonly Edit[]): void {
    for (const { start, end, text } of patches) this.result.edits.push({ file, start, end, text });
  }

  private readonly rawName: RawName = (typedef, qualified) => {
    const { names, blocks, weak } = this.plans.byName.get(typedef.name)!;
    const hasQualifiers =
      qualifiersOf(typedef.type) !== 0 &&
      (blocks.some(({ qualifiers }) => qualifiers) || weak.some((one) => this.baseOf(one).qualifiers));
    const name = hasQualifiers && !qualified ? names.base : names.raw;
    this.used.add(name);
    return name;
  };

  private readonly tracked = (name: string): Typedef | undefined => this.plans.byName.get(name)?.typedefs[0];

  private baseOf({ declaration, variants }: Weak): Base {
    const { sources } = this.survey;
    const typedef = variants[0]!;
    const base = baseOf(sources, declaration, typedef, this.rawName)!;
    const casts = rawCasts(scan(declaration.file.text, declaration.start, declaration.end), this.tracked, this.rawName);
    const uses =
      typedef.type.kind === 'named' ? [] : rawUses(sources, typedef.type, declaration.file, declaration, this.rawName);
    // The name of the base is ours to spell, as in `typedef T_raw U_raw;`. Any other name that the codemods have come to is theirs.
    const rewritten = outside(base.patches, this.editsIn(declaration));
    const decided = [...base.patches, ...rewritten];
    return { ...base, patches: [...decided, ...outside(decided, distinct([...casts, ...uses]))] };
  }

  private rebase(plan: Blueprint): void {
    const { sources } = this.survey;
    const migrated = plan.typedefs.filter(({ member }) => member !== undefined);
    for (const variants of groupBy(migrated, ({ nameToken }) => nameToken).values()) {
      const results = variants.map((typedef) =>
        rebase({ sources, rawName: this.rawName, tracked: this.tracked }, plan, typedef),
      );
      const found = results.find((result) => !Array.isArray(result) || result.length > 0) ?? [];
      if (Array.isArray(found)) this.edit(sources.file(variants[0]!.nameToken), found);
      else this.result.diagnostics.push(found);
    }
  }

  private needed({ names, role }: Blueprint, kind: BaseKind): Operation[] {
    return OPERATIONS.filter(
      (operation) => allows(kind, operation) && roleHas(role, operation) && this.used.has(names[operation]),
    );
  }

  private settings(plan: Blueprint, file: SourceFile) {
    return {
      names: plan.names,
      role: plan.role,
      difference: differenceOf(plan, this.plans)?.names,
      locals: this.locals,
      guarded: this.survey.redeclared.has(plan.name),
      inMainFile: extname(file.path) !== '.h',
    };
  }

  private linesOf(plan: Blueprint, { declaration, variants, kind, isExtension }: Weak, base: Base): Lines {
    const { names, switchable } = plan;
    const inPlace = staysInPlace(declaration);
    const baseName = base.qualifiers ? names.base : names.raw;
    const direct = inPlace || switchable || base.qualifiers || isExtension ? undefined : base.simple;
    const clash = tagClash(this.survey.sources, declaration, variants[0]!, baseName);
    this.result.diagnostics.push(...clash.diagnostics);
    const index = declaration.shape.declarators.findIndex(({ name }) => name === plan.name);
    const patches = [
      ...base.patches,
      ...clash.patches,
      renaming(this.survey.sources, declaration, plan.name, baseName),
    ];
    const block: Block = {
      ...this.settings(plan, declaration.file),
      kind,
      switchable,
      base: direct ?? baseName,
      baseDeclaration: inPlace || direct ? undefined : declarationOf(declaration, index, index, patches),
      qualifiers: base.qualifiers,
      unassignable: variants.some(({ type }) => hasConstMember(type)),
      operations: new Set([...standingFor(kind, plan.role), ...this.needed(plan, kind)]),
      raw: switchable || this.used.has(names.raw),
      mayAlias:
        this.needs.mayAlias.has(plan.name) ||
        variants.some(
          ({ type, attributes }) =>
            isCharacter(type) || attributeNamed([...attributes, ...inheritedAttributes(type)], 'may_alias'),
        ),
    };
    if (plan.asMacro) {
      const include = this.include(declaration);
      return (comment) => [...include, ...invocationLines(block, comment)];
    }
    return (comment) => {
      const parts = partsOf(block);
      const commented = block.qualifiers ? 'qualified' : 'struct';
      return [
        beginMarker(plan.name),
        ...parts.flatMap(({ key, lines }) => (key === commented ? [lines[0]! + comment] : lines)),
        END_MARKER,
      ];
    };
  }

  private include({ file, start }: TypedefText): string[] {
    const line = includeOf(this.plans.header!.path, file);
    const earlier = [
      file.text.lastIndexOf(line, start),
      ...this.includes.filter((other) => other.file === file).map(({ at }) => at),
    ];
    if (earlier.some((at) => at >= 0 && dominates(file.text, at, start))) return [];
    this.includes.push({ file, at: start });
    return [line];
  }

  private extend(plan: Blueprint, existing: ExistingBlock): void {
    const { kind, base, qualifiers, parts } = existing;
    const operations = this.needed(plan, kind);
    const wanted: Block = {
      ...this.settings(plan, existing.file),
      kind,
      base,
      qualifiers,
      baseDeclaration: qualifiers || base === plan.names.raw ? '' : undefined,
      unassignable: false,
      operations: new Set([...operations, ...OPERATIONS.filter((operation) => parts.has(operation))]),
      raw: parts.has('raw') || this.used.has(plan.names.raw),
      mayAlias: this.needs.mayAlias.has(plan.name),
      switchable: parts.has('switch'),
    };
    const additions = operations.flatMap((operation): Key[] => [operation, `scalar ${operation}`]);
    if (base !== plan.names.raw) additions.push('raw');
    if (!parts.has('guard')) additions.push('guard', 'guard end');
    // If this run moves the base, the new lines must name the new one.
    const moved = this.result.edits.find(
      ({ file, start }) => file === existing.file && start === memberType(existing).start,
    );
    this.edit(existing.file, extend(existing, moved ? { ...wanted, base: moved.text } : wanted, new Set(additions)));
  }
}

/** Declarators share their specifiers, so each of them may ask for the same edit. */
const distinct = (edits: readonly Edit[]): Edit[] => [
  ...new Map(edits.map((edit) => [`${edit.start} ${edit.end} ${edit.text}`, edit])).values(),
];

/** The edits to tokens that `taken` does not respell. */
function outside(taken: readonly Edit[], edits: readonly Edit[]): Edit[] {
  const starts = new Set(taken.filter(({ start, end }) => start < end).map(({ start }) => start));
  return edits.filter(({ start, end }) => start === end || !starts.has(start));
}

const memberType = ({ parts }: ExistingBlock): Edit => parts.get('struct')!.tokens.at(-6)!;
