/** The pragmas of layout do nothing to a scalar typedef, but would change the struct that replaces it. */
import path from 'node:path';
import type { Project, SourceFile } from '../../project/model.js';
import type { Edit } from '../../base/edit/apply.js';
import { layoutAt } from './text.js';

const PACKING_MACRO = /^[ \t]*#[ \t]*define[ \t]+(\w+).*\b(?:_Pragma|__pragma)\s*\(\s*"?\s*pack\s*\(([^)]*)\)/gm;
/** A directive, a pragma operator, or a name that may be a macro for one. Other directives are passed over. */
const EVENT = /^[ \t]*#[ \t]*pragma[ \t]+pack[ \t]*\(([^)]*)\)|^[ \t]*#.*|\b_Pragma\s*\(\s*"pack\s*\(([^)]*)\)|\w+/gm;

/** `macros` gives the operands of the pragma that each stands for. */
function isPackedAt(text: string, offset: number, macros: ReadonlyMap<string, string>): boolean {
  const saved: boolean[] = [];
  let packed = false;
  for (const [word, directive, operator] of text.slice(0, offset).matchAll(EVENT)) {
    const operands = (directive ?? operator ?? macros.get(word))?.trim();
    if (operands === undefined) continue;
    if (/\bpush\b/.test(operands)) saved.push(packed);
    if (/\bpop\b/.test(operands)) packed = saved.pop() ?? false;
    else if (operands !== 'push') packed = operands !== '';
  }
  return packed;
}

const textsOf = (project: Project): string[] => project.files.map((each) => project.read(each)?.text ?? '');

/** Undefined if the project never packs anything. */
function packingMacros(project: Project): ReadonlyMap<string, string> | undefined {
  const packing = textsOf(project).filter((text) => /\bpack\s*\(/.test(text));
  const definitions = packing.flatMap((text) => [...text.matchAll(PACKING_MACRO)]);
  return packing.length > 0 ? new Map(definitions.map((match) => [match[1]!, match[2]!])) : undefined;
}

/** A type may be declared once for each of a hundred ports. */
const known = new WeakMap<Project, ReturnType<typeof packingMacros>>();

/** Whether packing is on at a place, or where its file is included. */
function isPacked(project: Project, file: SourceFile, offset: number): boolean {
  if (!known.has(project)) known.set(project, packingMacros(project));
  const macros = known.get(project);
  if (!macros) return false;
  const included = `${path.basename(file.path)}"`;
  return (
    isPackedAt(file.text, offset, macros) ||
    textsOf(project).some((text) => text.includes(included) && isPackedAt(text, text.indexOf(included), macros))
  );
}

/** The byte order that a pragma has set for the structs at a place. */
function storageOrderAt({ text }: SourceFile, offset: number): string | undefined {
  const pragmas = [...text.slice(0, offset).matchAll(/^[ \t]*#[ \t]*pragma[ \t]+scalar_storage_order[ \t]+([\w-]+)/gm)];
  const order = pragmas.at(-1)?.[1];
  return order === 'default' ? undefined : order;
}

/** Turns packing and byte order off around the replacement of a declaration, if they are on there. */
export function unpacked(project: Project, file: SourceFile, patch: Edit): Edit {
  const { indent, newline } = layoutAt(file.text, patch.start);
  const [, lead, block, tail] = /^(\s*)([^]*?)(\s*)$/.exec(patch.text)!;
  const order = storageOrderAt(file, patch.start);
  let lines = [block];
  if (isPacked(project, file, patch.start))
    lines = ['#pragma pack(push)', '#pragma pack()', block, '#pragma pack(pop)'];
  if (order) lines = ['#pragma scalar_storage_order default', ...lines, `#pragma scalar_storage_order ${order}`];
  return { ...patch, text: lead + lines.join(newline + indent) + tail };
}
