/**
 * What each function and variable consists of, in a form that does not depend on the rest of its unit:
 * labels are numbered by first use, and constants, jump tables and strings stand in place of their names.
 */
import { cached } from '../../base/collections.js';
import { type Assembly, bytesOf, type Labelled, stringOf } from './assembly.js';

export interface Content {
  readonly text: string;
  /** The strings that it refers to, in order. They are kept apart because an assertion's text may change. */
  readonly strings: readonly string[];
  /** Set if it is itself a string. */
  readonly string: string | undefined;
}

export interface Entity {
  readonly external: boolean;
  /** A function with its clones; or all the static variables of one name. */
  readonly parts: Content[];
}

export interface Contents {
  readonly functions: ReadonlyMap<string, Entity>;
  readonly data: ReadonlyMap<string, Entity>;
}

const SYMBOL = /(\$?)([A-Za-z_.\x80-\xff][\w.$\x80-\xff]*)/g;

/** GCC numbers the static variables of functions through the whole unit. */
const NUMBER = /\.\d+$/;

/** Marks a run of bytes in a variable's text. */
export const BYTES = '=';

/** Tables that the optimiser makes; they are compared as part of the function that uses them. */
const MADE_UP = /^(CSWTCH|C|__func__|__FUNCTION__|__PRETTY_FUNCTION__|__compound_literal)\.\d+$/;

function wholeString({ lines }: Labelled): string | undefined {
  const isString = lines.length > 0 && lines.every((line) => stringOf(line) !== undefined);
  return isString ? lines.map(stringOf).join('') : undefined;
}

class Normaliser {
  readonly strings: string[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(private readonly assembly: Assembly) {}

  read(definition: Labelled): string {
    return definition.code ? this.code(definition) : this.data(definition);
  }

  private code({ lines }: Labelled): string {
    const resolved = lines.map((line) => (line.endsWith(':') ? line : this.resolved(line)));
    // A label that nothing jumps to only marks a place for a debugger or an unwinder.
    return resolved
      .flatMap((line) => {
        if (!line.endsWith(':') || /^\d/.test(line)) return line;
        const number = this.numbers.get(line.slice(0, -1));
        return number === undefined ? [] : `<${number}>:`;
      })
      .join('\n');
  }

  /** The same bytes read the same, whichever directives gave them. */
  private data({ lines }: Labelled): string {
    let text = BYTES;
    let zeros = 0;
    const flush = (): string => (zeros === 0 ? '' : `(${zeros})`);
    for (const line of lines) {
      const bytes = bytesOf(line, this.assembly);
      if (typeof bytes === 'number') {
        zeros += bytes;
      } else if (bytes === undefined) {
        text += `${flush()}\n${this.resolved(line)}\n${BYTES}`;
        zeros = 0;
      } else {
        for (let i = 0; i < bytes.length; i++) {
          const byte = bytes.charCodeAt(i);
          if (byte !== 0) text += flush() + byte.toString(16).padStart(2, '0');
          zeros = byte === 0 ? zeros + 1 : 0;
        }
      }
    }
    return text + flush();
  }

  private resolved(line: string): string {
    // `$` starts a label on MIPS, and elsewhere a register or an immediate value.
    return line.replace(SYMBOL, (whole, dollar: string, symbol: string) =>
      dollar && this.assembly.labels.has(whole) ? this.reference(whole) : dollar + this.reference(symbol),
    );
  }

  private reference(symbol: string): string {
    const { assembly, numbers } = this;
    const definition = assembly.definitions.get(symbol);
    const isPrivate = assembly.isPrivate(symbol);
    // A function's static variable has a dot in its label.
    if (!isPrivate && !(definition && !definition.code && symbol.includes('.'))) return symbol;
    const string = definition && (isPrivate || MADE_UP.test(symbol)) ? wholeString(definition) : undefined;
    if (string !== undefined) {
      this.strings.push(string);
      return '<string>';
    }
    if (numbers.has(symbol)) return `<${numbers.get(symbol)}>`;
    numbers.set(symbol, numbers.size);
    const alias = assembly.aliases.get(symbol);
    const name = isPrivate ? numbers.size - 1 : symbol.replace(NUMBER, '');
    return `<${name}${alias ? ` ${this.resolved(alias)}` : definition ? ` ${this.data(definition)}` : ''}>`;
  }
}

/** A function and the part of it that is seldom run jump to each other's labels, so they are read as one. */
function withColdPart(assembly: Assembly, label: string, definition: Labelled): Labelled {
  const cold = assembly.definitions.get(`${label}.cold`);
  return cold ? { code: true, lines: [...definition.lines, ...cold.lines] } : definition;
}

export function contentsOf(assembly: Assembly): Contents {
  const functions = new Map<string, Entity>();
  const data = new Map<string, Entity>();
  for (const label of [...assembly.definitions.keys(), ...assembly.aliases.keys()].sort()) {
    const definition = assembly.definitions.get(label) ?? assembly.definitions.get(assembly.aliases.get(label)!);
    if (!definition || assembly.isPrivate(label) || MADE_UP.test(label) || label.endsWith('.cold')) continue;
    const name = assembly.sourceName(label).replace(definition.code ? /\..*/ : NUMBER, '');
    const entities = definition.code ? functions : data;
    const { parts } = cached(entities, name, () => ({ external: assembly.external.has(label), parts: [] }));
    const reader = new Normaliser(assembly);
    const text = reader.read(withColdPart(assembly, label, definition));
    parts.push({ text, strings: reader.strings, string: wholeString(definition) });
  }
  for (const { parts } of data.values()) parts.sort((a, b) => (a.text < b.text ? -1 : Number(a.text > b.text)));
  return { functions, data };
}

/** A `.c` file that another includes is taken to be a unit too if it defines an external name, as in an amalgamation. */
export const standsAlone = ({ functions, data }: Contents): boolean =>
  [...functions.values(), ...data.values()].some(({ external }) => external);
