/** `#pragma pack` does nothing to a scalar typedef, but would change the alignment of the struct that replaces it. */
import { layoutAt, type Patch } from './text.js';

const PRAGMA = /^[ \t]*#[ \t]*pragma[ \t]+pack[ \t]*\(([^)]*)\)/gm;

function isPacked(text: string, offset: number): boolean {
  const saved: boolean[] = [];
  let packed = false;
  for (const [, operands] of text.slice(0, offset).matchAll(PRAGMA)) {
    if (/\bpush\b/.test(operands!)) saved.push(packed);
    if (/\bpop\b/.test(operands!)) packed = saved.pop() ?? false;
    else if (operands!.trim() !== 'push') packed = operands!.trim() !== '';
  }
  return packed;
}

/** Turns packing off around the replacement of a declaration, if the file has it on there. */
export function unpacked(text: string, patch: Patch): Patch {
  if (!isPacked(text, patch.start)) return patch;
  const { indent, newline } = layoutAt(text, patch.start);
  const [, lead, block, tail] = /^(\s*)([^]*?)(\s*)$/.exec(patch.text)!;
  return {
    ...patch,
    text: lead + ['#pragma pack(push)', '#pragma pack()', block, '#pragma pack(pop)'].join(newline + indent) + tail,
  };
}
