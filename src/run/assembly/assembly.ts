/** Splits the assembly that GCC and Clang write, for any target, into what each label defines. */

export interface Labelled {
  readonly code: boolean;
  /** Instructions or data directives. A function's own labels are among them, each with its colon. */
  readonly lines: string[];
}

export interface Assembly {
  readonly definitions: ReadonlyMap<string, Labelled>;
  /** `.set name, value` */
  readonly aliases: ReadonlyMap<string, string>;
  readonly labels: ReadonlySet<string>;
  readonly external: ReadonlySet<string>;
  /** The size of a `.word`, which differs between assemblers. */
  readonly word: number;
  /** Whether the compiler made the label up. */
  isPrivate(label: string): boolean;
  /** A symbol as C spells it. */
  sourceName(label: string): string;
}

const LABEL = /^("[^"]*"|[\w.$\x80-\xff]+):\s*(.*)$/;
const SECTION =
  /^\.(text|data|bss|rdata|sdata|const|cstring|literal\d+|section|pushsection|popsection|previous)\b\s*(.*)/;
/** Directives that add nothing to the code or the data. */
const BOOKKEEPING = (
  'cfi_\\w+ seh_\\w+ p2align\\w? b?align loc loh file ident type size def scl endef ent hidden protected internal ' +
  'addrsig\\w* private_extern subsections_via_symbols fnstart fnend cantunwind eabi_attribute syntax arm thumb ' +
  'thumb_func code fpu arch attribute functype globaltype tabletype (im|ex)port_\\w+ abiversion localentry cc_top cc_bottom extern lglobl rename'
).split(' ');
const IGNORED = new RegExp(`^(\\.(${BOOKKEEPING.join('|')})\\b|#|//|@|;)`);

export function parseAssembly(text: string, word = 4): Assembly {
  const definitions = new Map<string, Labelled>();
  const aliases = new Map<string, string>();
  const labels = new Set<string>();
  const external = new Set<string>();
  const local = new Set<string>();
  // Mach-O and 32-bit Windows put an underscore before every C name, which frees `L` for their own labels.
  const underscored = /^\s*\.(section\s+__TEXT|def\s+_)/m.test(text) && !/^\.L/m.test(text);
  const isPrivate = (label: string): boolean =>
    (underscored ? /^[Ll]/.test(label) : /^(\.L|\$|\.str\b|LBB\d)|L\.\./.test(label)) || /^\d/.test(label);

  let inCode = true;
  let wasInCode = true;
  // On PowerPC 64 a function's name labels a descriptor, and its code follows in another section.
  let inDescriptors = false;
  let currentFunction: Labelled | undefined;
  let currentData: Labelled | undefined;
  for (let line of text.split('\n')) {
    const label = LABEL.exec(line);
    if (label) {
      const name = label[1]!;
      labels.add(name);
      if (inCode && isPrivate(name)) currentFunction?.lines.push(`${name}:`);
      else if (inCode || inDescriptors) definitions.set(name, (currentFunction = { code: true, lines: [] }));
      else definitions.set(name, (currentData = { code: false, lines: [] }));
      line = label[2]!;
    }
    line = line.trim();
    if (line === '' || IGNORED.test(line)) continue;
    // On AIX a variable has a section in place of a label, and so does a function's descriptor.
    const [csect, name = '.', storage] = /^\.(?:toc$|csect\s+([^[\s]+)\[(\w+)\])/.exec(line) ?? [];
    if (csect) {
      [inCode, currentData] = [storage === 'PR', undefined];
      if (!inCode && storage !== 'DS' && (isPrivate(name) || !name.startsWith('.')))
        definitions.set(name, (currentData = { code: false, lines: [] }));
      continue;
    }
    line = line.replace(/^(\.(?:globl|l?comm)\s+[^[\s]+)\[\w+\]/, '$1').replace(/^\.vbyte\s+(\d), */, '.$1byte ');
    const section = SECTION.exec(line);
    if (section) {
      const isCode = section[1] === 'text' || /^"?\.text|__text\b|"[a-z]*x[a-z]*"/.test(section[2]!);
      [inCode, wasInCode] = [section[1] === 'previous' || section[1] === 'popsection' ? wasInCode : isCode, inCode];
      inDescriptors = /^"?\.opd\b/.test(section[2]!);
      currentData = undefined;
      continue;
    }
    const [, directive, first = '', second = '', third = '', fourth = ''] =
      /^\.(globl|global|weak|local|set|l?comm|zerofill)\s+([^,\s]+)(?:,\s*([^,]+))?(?:,([^,]+),([^,]+))?/.exec(line) ??
      [];
    if (directive === undefined) (inCode ? currentFunction : currentData)?.lines.push(line);
    else if (directive === 'set') aliases.set(first, second);
    else if (directive === 'zerofill') definitions.set(third, { code: false, lines: [`.zero ${fourth}`] });
    else if (directive.endsWith('comm')) definitions.set(first, { code: false, lines: [`.zero ${second}`] });
    else if (directive === 'local') local.add(first);
    else external.add(first);
    if (directive === 'comm' && !local.has(first)) external.add(first);
  }
  return {
    definitions,
    aliases,
    labels,
    external,
    word,
    isPrivate,
    sourceName: (label) => (underscored ? label.replace(/^_/, '') : label.replace(/^\./, '')),
  };
}

const WIDTHS = new Map(
  Object.entries({
    1: 'byte 1byte int8 dc.b',
    2: 'value short hword half 2byte int16 uahalf uashort dc.w',
    4: 'long int 4byte int32 uaword ualong dc.l',
    8: 'quad xword dword llong 8byte int64 uaxword uaquad',
    16: 'octa',
  }).flatMap(([width, names]) => names.split(' ').map((name) => [name, Number(width)] as const)),
);
const ESCAPES: Readonly<Record<string, string | undefined>> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };

/** The characters that a string directive stands for; undefined for any other line. */
export function stringOf(line: string): string | undefined {
  const [, directive, quoted] = /^\.(ascii|asciz|string|base64)\s+"(.*)"$/s.exec(line) ?? [];
  // GCC 15 writes long strings and tables so.
  if (directive === 'base64') return Buffer.from(quoted!, 'base64').toString('latin1');
  const text = quoted?.replace(/\\(?:([0-7]{1,3})|(.))/gs, (_, octal?: string, other?: string) =>
    octal ? String.fromCharCode(parseInt(octal, 8)) : (ESCAPES[other!] ?? other!),
  );
  return text === undefined || directive === 'ascii' ? text : `${text}\0`;
}

/** The bytes of a data directive, or how many zeros it makes; undefined if it refers to a symbol. */
export function bytesOf(line: string, { word }: Assembly): string | number | undefined {
  const [, directive = '', list] = /^\.([\w.]+)\s+([-\dxa-f,\s]+)$/i.exec(line) ?? [];
  const operands = list?.split(',').map((operand) => operand.trim());
  if (!operands?.every((operand) => /^(-?\d+|0x[\da-f]+)$/i.test(operand))) return stringOf(line);
  const values = operands.map(BigInt);
  const [count, second = 0n, third = 0n] = values;
  const bytes = (value: bigint, width: number): string =>
    String.fromCharCode(...Array.from({ length: width }, (_, i) => Number(BigInt.asUintN(8, value >> BigInt(8 * i)))));
  const repeated = (value: bigint, width: number): string | number =>
    value === 0n ? Number(count) * width : bytes(value, width).repeat(Number(count));
  if (directive === 'zero' || directive === 'space' || directive === 'skip') return repeated(second, 1);
  if (directive === 'fill') return repeated(third, Number(second) || 1);
  const width = directive === 'word' ? word : WIDTHS.get(directive);
  return width === undefined ? undefined : values.map((value) => bytes(value, width)).join('');
}
