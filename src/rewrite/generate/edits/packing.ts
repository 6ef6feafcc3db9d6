/** `#pragma pack` and `#pragma scalar_storage_order` do nothing to a scalar typedef, but would change its struct. */
import { basename } from 'node:path';
import { cached } from '../../../base/collections.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { Project, SourceFile } from '../../../project/model.js';
import { layoutAt } from '../text.js';

const PACKING_MACRO = /^[ \t]*#[ \t]*define[ \t]+(\w+).*\b(?:_Pragma|__pragma)\s*\(\s*"?\s*pack\s*\(([^)]*)\)/gm;
/** A directive, a pragma operator, or a name that may be a macro for one. Other directives are passed over. */
const EVENT = /^[ \t]*#[ \t]*pragma[ \t]+pack[ \t]*\(([^)]*)\)|^[ \t]*#.*|\b_Pragma\s*\(\s*"pack\s*\(([^)]*)\)|\w+/gm;
const STORAGE_ORDER = /^[ \t]*#[ \t]*pragma[ \t]+scalar_storage_order[ \t]+([\w-]+)/gm;

/** `macros` gives the operands for each macro like `#define PACKED _Pragma("pack(1)")`. */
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

/** Gives a function that turns packing and byte order off around a declaration's replacement, if they are on. */
export function unpacker(project: Project): (file: SourceFile, edit: Edit) => Edit {
  const texts = project.files.map((path) => project.read(path)?.text ?? '');
  const packing = texts.filter((text) => /\bpack\s*\(/.test(text));
  const definitions = packing.flatMap((text) => [...text.matchAll(PACKING_MACRO)]);
  const macros = new Map(definitions.map((match) => [match[1]!, match[2]!]));
  const isIncludedPacked = (included: string): boolean =>
    texts.some((text) => text.includes(included) && isPackedAt(text, text.indexOf(included), macros));
  const orders = new Map<SourceFile, RegExpExecArray[]>();

  return (file, edit) => {
    const { indent, newline } = layoutAt(file.text, edit.start);
    const [, lead, block, tail] = /^(\s*)([^]*?)(\s*)$/.exec(edit.text)!;
    let lines = [block];
    if (
      packing.length > 0 &&
      (isPackedAt(file.text, edit.start, macros) || isIncludedPacked(`${basename(file.path)}"`))
    )
      lines = ['#pragma pack(push)', '#pragma pack()', block, '#pragma pack(pop)'];
    const pragmas = cached(orders, file, () => [...file.text.matchAll(STORAGE_ORDER)]);
    const order = pragmas.findLast(({ index }) => index < edit.start)?.[1] ?? 'default';
    if (order !== 'default')
      lines = ['#pragma scalar_storage_order default', ...lines, `#pragma scalar_storage_order ${order}`];
    return { ...edit, text: lead + lines.join(newline + indent) + tail };
  };
}
