/**
 * Tells which arguments a compiler may check as a format. A `const` variable that is passed as one keeps its base,
 * since the compiler would not see the text inside a struct, and would warn:
 *
 *     __attribute__((format(printf, 2, 3))) void explain(const char *code, const char *format, ...);
 *     explain(out_of_range, usual_format, 7);      only usual_format keeps its base
 */
import { cached, groupBy } from '../../base/collections.js';
import { Outline } from '../../c/outline/index.js';
import type { Call, Linked } from '../../c/syntax/syntax.js';
import type { Attribute } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { attributesIn } from './attributes.js';

/** Compilers know these functions without an attribute. */
const LIBRARY = /printf|scanf|strftime/;

const isFormat = ({ name }: Attribute): boolean => name === 'format';

export class Formats {
  private byName: Map<string, Linked[]> | undefined;
  private readonly attributes = new Map<string, Attribute[] | undefined>();

  constructor(private readonly survey: Survey) {}

  mayBeFormat({ callee, signature }: Call, index: number): boolean {
    const name = callee.kind === 'name' && callee.refers === 'function' ? callee.name : '';
    const count = signature?.prototype ? signature.parameters.length : 0;
    if (index >= count) return false;
    const attributes = cached(this.attributes, name, () => this.attributesOf(name));
    // An operand that is no number is a macro, which may stand for any.
    const names = ({ operands }: Attribute): boolean =>
      (parseInt(operands[operands.indexOf(',') + 1] ?? '') || index + 1) === index + 1;
    if (attributes?.length) return attributes.some(names);
    if (!signature!.variadic) return LIBRARY.test(name);
    return index === count - 1 && (!attributes || LIBRARY.test(name));
  }

  /** The `format` attributes of a function, in any arm. Undefined if the project does not declare it. */
  private attributesOf(name: string): Attribute[] | undefined {
    const { linked, sources } = this.survey;
    const declarations = (this.byName ??= groupBy(linked, (each) => each.name)).get(name);
    if (!declarations || declarations.some(({ nameToken }) => sources.macroAt(nameToken))) return undefined;
    const pieces = declarations.flatMap(({ nameToken }) => Outline.of(sources).pieceAt(nameToken) ?? []);
    const written = attributesIn(this.survey).filter(({ at }) => pieces.some(({ head }) => head.includes(at)));
    return [...declarations.flatMap(({ attributes }) => attributes), ...written].filter(isFormat);
  }
}
